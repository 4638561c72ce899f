"""Blobs in S3Proxy, with 20 ms added to each request."""

import asyncio
import hashlib
import http.client
import os
import re
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Iterator

from measure import MIB, millis
from remote_apis import digest, field
from servers import ROOT, Ledger, Server, free_port

DELAY = 0.02
REQUEST = re.compile(b"(GET|HEAD|PUT|POST|DELETE) /")
EVICTED = 20_000


class S3Proxy(Server):
    headers: dict[str, str] = {}

    def command(self) -> list[str]:
        (self.folder / "settings").write_text(
            f"s3proxy.endpoint={self.url}\ns3proxy.authorization=none\n"
            "jclouds.provider=transient\njclouds.identity=-\n"
            "jclouds.credential=-\n")
        self.environment = {"AWS_EC2_METADATA_DISABLED": "true"}
        return ["java", "-Xmx4g", "-XX:+UseParallelGC", "-jar",
                str(ROOT / "blob-store/target/s3proxy.jar"),
                "--properties", "settings"]

    def plant(self, prefix: str, blob: bytes) -> str:
        """Stores a blob as another node would have, and gives its hash."""
        name = hashlib.sha256(blob).hexdigest()
        self.ok("PUT", f"/bench/{prefix}/blobs/builds/_/sha256/{name[:2]}/"
                + name, blob)
        return name


class SlowRelay:
    """Passes connections on to a server, and holds each request back."""

    def __init__(self, server: Server) -> None:
        self.target, self.port = server.port, free_port()
        self.requests = 0
        threading.Thread(target=asyncio.run, args=(self.serve(),),
                         daemon=True).start()

    async def serve(self) -> None:
        server = await asyncio.start_server(
            self.connect, "127.0.0.1", self.port, backlog=512)
        await server.serve_forever()

    async def connect(self, reader: asyncio.StreamReader,
                      writer: asyncio.StreamWriter) -> None:
        answers, requests = await asyncio.open_connection(
            "127.0.0.1", self.target)
        await asyncio.gather(self.copy(reader, requests),
                             self.copy(answers, writer),
                             return_exceptions=True)

    async def copy(self, source: asyncio.StreamReader,
                   sink: asyncio.StreamWriter) -> None:
        while data := await source.read(MIB):
            if REQUEST.match(data):
                self.requests += 1
                await asyncio.sleep(DELAY)
            sink.write(data)
            await sink.drain()
        sink.close()


def node(folder: Path, relay: SlowRelay, prefix: str, budget: str) -> Ledger:
    return Ledger(folder / prefix, "--max-size", budget, settings=(
        f"evictionGrace: 20s\ns3: {{bucket: bench, prefix: {prefix}, "
        f"endpoint: 'http://127.0.0.1:{relay.port}', accessKey: a, "
        "secretKey: b}"))


def hits(ledger: Ledger, store: S3Proxy, relay: SlowRelay,
         rounds: int) -> Iterator[str]:
    actions = [f"/bazel/builds/ac/{n:064x}" for n in range(rounds + 3)]
    for action in actions:
        outputs = [os.urandom(1024) for _ in range(200)]
        ledger.ok("PUT", action, b"".join(
            field(2, field(1, store.plant("reads", blob).encode())
                  + field(2, digest(blob))) for blob in outputs))
    time.sleep(6)  # By then, every use has to be marked anew.
    for work in ("A hit with 200 outputs", "The same, read a moment ago"):
        figures = []
        for action in actions:
            if "ago" in work:
                ledger.ok("GET", action)
            relay.requests = 0
            figures.append((millis(partial(ledger.ok, "GET", action)),
                            relay.requests))
        took, requests = statistics.median_low(figures[3:])
        yield (f"| {work} | {requests} | {took:.0f} ms | under 1 s "
               f"| {'met' if took < 1000 else '**missed**'} |")


def transfers(ledger: Ledger, relay: SlowRelay) -> Iterator[str]:
    blob = os.urandom(256 * MIB)
    path = "/bazel/builds/cas/" + hashlib.sha256(blob).hexdigest()
    relay.requests = 0
    took = millis(partial(ledger.ok, "PUT", path, blob))
    yield f"| An upload of 256 MiB | {relay.requests} | {took:,.0f} ms | | |"
    relay.requests = 0
    connection = http.client.HTTPConnection("127.0.0.1", ledger.port)
    began = time.perf_counter()
    connection.request("GET", path, headers=ledger.headers)
    answer = connection.getresponse()
    start = answer.read(1)
    first = time.perf_counter() - began
    assert start + answer.read() == blob
    yield (f"| Its download | {relay.requests} | {first * 1000:.0f} ms to the "
           f"first byte, {(time.perf_counter() - began) * 1000:,.0f} ms in all"
           " | | |")


def evictions(ledger: Ledger, relay: SlowRelay) -> str:
    """Times a node's first sweep, listings and all, from its first request."""
    relay.requests = 0
    with ThreadPoolExecutor() as pool:
        starting = pool.submit(ledger.start)
        while relay.requests < 2 and not starting.done():
            time.sleep(0.01)
        began = time.monotonic()
        starting.result()
    try:
        while (b"blob_evictions_total %d" % EVICTED
               not in ledger.ok("GET", "/metrics")):
            if time.monotonic() > began + 300:
                raise SystemExit("the blobs were not evicted")
            time.sleep(0.2)
    finally:
        rate = EVICTED / (time.monotonic() - began)
        ledger.stop()
    return (f"| Evicting {EVICTED:,} blobs | {relay.requests} | {rate:,.0f} a "
            f"second | 500 | {'met' if rate >= 500 else '**missed**'} |")


def bucket(folder: Path, rounds: int) -> Iterator[str]:
    store = S3Proxy(folder / "s3")
    yield "| Work | Requests | Result | Target | |\n|---|---|---|---|---|"
    with store:
        store.ok("PUT", "/bench")
        relay = SlowRelay(store)
        for _ in range(EVICTED):
            store.plant("evictions", os.urandom(16))
        idle_at = time.monotonic() + 35
        ledger = node(folder, relay, "reads", "10GiB")
        with ledger:
            yield from hits(ledger, store, relay, rounds)
            yield from transfers(ledger, relay)
        time.sleep(max(0, idle_at - time.monotonic()))
        yield evictions(node(folder, relay, "evictions", "1"), relay)
