# One node with its embedded broker. Its volume is the whole ledger, so never run a second replica.
apiVersion: v1
kind: ConfigMap
metadata:
  name: cacheledger
data:
  # Nobody is let in until you add what `cacheledger token` prints. A running node picks that up.
  ledger.yaml: |
    tokens: []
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
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: cacheledger
spec:
  serviceName: cacheledger
  replicas: 1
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
      containers:
        - name: cacheledger
          # Build it from the Dockerfile, and push it to a registry of your own.
          image: cacheledger:0.1.0
          args:
            - serve
            - --data=/data
            - --host=0.0.0.0
            - --config=/etc/cacheledger/ledger.yaml
            - --max-disk=100GiB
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
        - {name: config, configMap: {name: cacheledger}}
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 120Gi}
