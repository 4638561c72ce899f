"""Reads and appends to the ledger with Confluent's own Python client.

Usage: confluent_client.py BOOTSTRAP_SERVERS REGISTRY_URL TOPIC NAMESPACE
"""

import hashlib
import struct
import sys
import uuid
from typing import Any

from confluent_kafka import Consumer, KafkaError, Producer, TopicPartition
from confluent_kafka.avro import CachedSchemaRegistryClient, MessageSerializer


def key_id(namespace: str, parts: dict[str, str]) -> str:
    fields = ["cacheledger/1", namespace]
    for name in sorted(parts, key=str.encode):
        fields += [name, parts[name]]
    encoded = [field.encode() for field in fields]
    framed = b"".join(struct.pack(">I", len(e)) + e for e in encoded)
    return hashlib.sha256(framed).hexdigest()


def insert_event(namespace: str, parts: dict[str, str],
                 value: bytes) -> dict[str, Any]:
    return {
        "eventId": str(uuid.uuid4()),
        "namespace": namespace,
        "actor": "python",
        "change": {
            "parts": parts,
            "digest": "sha256:" + hashlib.sha256(value).hexdigest(),
            "size": len(value),
            "inline": value,
            "needs": [],
            "metadata": {},
            "attributes": {},
            "mode": "KEEP_FIRST",
            "verdict": "PASS",
            "signatures": [],
        },
    }


def append(servers: str, registry: Any, topic: str, namespace: str) -> None:
    parts = {"key": "from-python"}
    _, schema, _ = registry.get_latest_schema(topic + "-value")
    record = MessageSerializer(registry).encode_record_with_schema(
        topic, schema, insert_event(namespace, parts, b"hello"))
    # librdkafka's default partitioner is not the one that Java uses.
    producer = Producer({"bootstrap.servers": servers,
                         "enable.idempotence": True,
                         "partitioner": "murmur2_random"})
    producer.produce(topic, record, key_id(namespace, parts))
    if producer.flush(30):
        sys.exit("the event was not delivered")


def show(servers: str, registry: Any, topic: str, namespace: str) -> None:
    consumer = Consumer({"bootstrap.servers": servers,
                         "group.id": "example",
                         "enable.auto.commit": False,
                         "enable.partition.eof": True})
    unread = set(consumer.list_topics(topic, 30).topics[topic].partitions)
    consumer.assign([TopicPartition(topic, p, 0) for p in unread])
    serializer = MessageSerializer(registry)
    while unread:
        message = consumer.poll(30)
        if message is None:
            sys.exit("the broker went quiet")
        elif not message.error():
            if "cacheledger.schema" in dict(message.headers() or []):
                event = serializer.decode_message(message.value())
                if event["namespace"] == namespace:
                    print(event["actor"], event["change"].get("parts"))
        elif message.error().code() == KafkaError._PARTITION_EOF:
            unread.discard(message.partition())
        else:
            sys.exit(str(message.error()))
    consumer.close()


if __name__ == "__main__":
    servers, url, topic, namespace = sys.argv[1:]
    client = CachedSchemaRegistryClient({"url": url})
    show(servers, client, topic, namespace)
    append(servers, client, topic, namespace)
