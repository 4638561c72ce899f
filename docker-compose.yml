# Two nodes on Kafka, Schema Registry and S3, for a trial on one machine. See docs/containers.md.
# The tokens and keys in examples/compose are PUBLIC, so every port is published on 127.0.0.1 only.

x-node: &node
  build: {context: ., target: node}
  volumes:
    - ./examples/compose/ledger.yaml:/etc/cacheledger/ledger.yaml:ro
  environment:
    AWS_EC2_METADATA_DISABLED: "true"
  depends_on:
    kafka: {condition: service_healthy}
    registry: {condition: service_healthy}
    s3: {condition: service_healthy}
  restart: on-failure
  stop_grace_period: 100s

services:
  kafka:
    image: apache/kafka:4.4.0
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      KAFKA_OFFSETS_RETENTION_MINUTES: "52560000"
      # One broker has no replica, so only the disk makes a write durable.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: "1"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      # A dead producer's transaction holds up reads until the broker aborts it.
      KAFKA_TRANSACTION_ABORT_TIMED_OUT_TRANSACTION_CLEANUP_INTERVAL_MS: "1000"
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:9092"]
      interval: 10s
      timeout: 20s
      retries: 12

  registry:
    image: confluentinc/cp-schema-registry:8.0.0
    environment:
      SCHEMA_REGISTRY_HOST_NAME: registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: PLAINTEXT://kafka:9092
      SCHEMA_REGISTRY_KAFKASTORE_TOPIC_REPLICATION_FACTOR: "1"
    depends_on:
      kafka: {condition: service_healthy}
    healthcheck:
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/8081"]
      interval: 5s
      retries: 24

  s3:
    build: {context: ., target: s3}
    command: [--properties, /etc/s3proxy.properties]
    volumes:
      - ./examples/compose/s3proxy.properties:/etc/s3proxy.properties:ro
      - s3:/data
    healthcheck:
      test: [CMD, curl, --silent, --output, /dev/null, "http://127.0.0.1:9000/"]
      interval: 5s
      retries: 24

  node1:
    <<: *node
    command: >-
      serve --bootstrap-servers kafka:9092 --schema-registry http://registry:8081
      --host 0.0.0.0 --port 7070 --advertise http://node1:7070
      --data /data --config /etc/cacheledger/ledger.yaml
    ports: ["127.0.0.1:7070:7070"]

  node2:
    <<: *node
    command: >-
      serve --bootstrap-servers kafka:9092 --schema-registry http://registry:8081
      --host 0.0.0.0 --port 7070 --advertise http://node2:7070
      --data /data --config /etc/cacheledger/ledger.yaml
    ports: ["127.0.0.1:7071:7070"]

volumes:
  kafka:
  s3:
