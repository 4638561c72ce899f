# Three nodes on your Kafka cluster and S3 bucket. First make the Secret cacheledger, with the keys
# kafka-jaas, s3-access-key and s3-secret-key.
apiVersion: v1
kind: ConfigMap
metadata:
  name: cacheledger
data:
  # Nobody is let in until you add what `cacheledger token` prints. A running node picks that up.
  ledger.yaml: |
    tokens: []
    history: {keep: 30d}
    kafka:
      security.protocol: SASL_SSL
      sasl.mechanism: SCRAM-SHA-512
      sasl.jaas.config: {file: kafka-jaas}
    s3:
      bucket: ci-cache
      region: eu-west-1
      accessKey: {file: s3-access-key}
      secretKey: {file: s3-secret-key}
---
apiVersion: v1
kind: Service
metadata:
  name: cacheledger
spec:
  selector: {app.kubernetes.io/name: cacheledger}
  ports:
    - {name: http, port: 7070, targetPort: http}
---
# Gives each node a name. The others must reach it before it is ready, since it is not ready without them.
apiVersion: v1
kind: Service
metadata:
  name: cacheledger-nodes
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: cacheledger}
  ports:
    - {name: http, port: 7070, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: cacheledger
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: cacheledger}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: cacheledger
spec:
  serviceName: cacheledger-nodes
  replicas: 3
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app.kubernetes.io/name: cacheledger}
  template:
    metadata:
      labels: {app.kubernetes.io/name: cacheledger}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 100
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: cacheledger}
      containers:
        - name: cacheledger
          # Build it from the Dockerfile, and push it to a registry of your own.
          image: cacheledger:0.1.0
          args:
            - serve
            - --data=/data
            - --host=0.0.0.0
            - --config=/etc/cacheledger/ledger.yaml
            - --bootstrap-servers=kafka:9093
            - --advertise=http://$(POD).cacheledger-nodes:7070
            - --max-size=1TiB
          env:
            - name: POD
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
          ports:
            - {name: http, containerPort: 7070}
          # A node gets requests once it has caught up, and keeps them through an outage of Kafka.
          # It then answers with misses, where a Service without nodes would refuse the connection.
          startupProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 10
            failureThreshold: 720
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 10
            failureThreshold: 6
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: config, mountPath: /etc/cacheledger, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          projected:
            sources:
              - configMap: {name: cacheledger}
              - secret: {name: cacheledger}
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 100Gi}
