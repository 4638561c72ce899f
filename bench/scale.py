"""A long access trail, and a budget over millions of blobs."""

import hashlib
import json
import os
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Iterator
from urllib.request import Request, urlopen

from measure import MIB, millis, wrk
from servers import Ledger

KEYS = 100_000
BATCH = 1000
BLOB_BYTES = 5000


class Open(Ledger):
    """With no tokens, so that each request can name its writer."""

    headers = {}

    def command(self) -> list[str]:
        command = super().command()
        (self.folder / "config.yaml").write_text(self.settings)
        return command


def send(ledger: Ledger, method: str, path: str, body: bytes,
         writer: str, run: str) -> bytes:
    headers = {"X-Ledger-Writer": writer, "X-Ledger-Run": run}
    with urlopen(Request(ledger.url + path, body, headers,
                         method=method)) as answer:
        return bytes(answer.read())


def trail(folder: Path, records: int) -> Iterator[str]:
    """1,000 writers have 100 keys each, which are read in turn."""
    def write(key: int) -> None:
        send(ledger, "PUT", f"/v1/ns/trail/value?part.key={key}", b"%d" % key,
             f"writer-{key % 1000}", f"run-{key % 10_000}")

    def read(batch: int) -> None:
        first = batch * BATCH % KEYS
        keys = [{"parts": {"key": str(first + i)}} for i in range(BATCH)]
        send(ledger, "POST", "/v1/ns/trail/lookups?values=true",
             json.dumps({"keys": keys}).encode(), f"reader-{batch % 7}",
             f"job-{batch}")

    def readers(query: str) -> list[dict[str, int]]:
        found: list[dict[str, int]] = json.loads(ledger.ok(
            "GET", f"/v1/ns/trail/readers?limit=1000&{query}"))["readers"]
        return found

    def recorded() -> int:
        _, stats = ledger.call("GET", "/v1/ns/trail/stats")
        return sum(tool["hits"] for tool in json.loads(stats).get("tools", []))

    ledger = Open(folder)
    with ledger:
        with ThreadPoolExecutor(32) as pool:
            list(pool.map(write, range(KEYS)))
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(read, range(records // BATCH)))
        deadline = time.monotonic() + 300
        while recorded() < records and time.monotonic() < deadline:
            time.sleep(1)
        size = json.loads(ledger.ok("GET", "/v1/usage"))["trail"]
        yield (f"The trail has {recorded():,} records, "
               f"of {size / recorded():.0f} B each.\n")
        yield "| Readers of | Found | Median | Slowest |\n|---|---|---|---|"
        for name, query in (("A writer", "writer=writer-%d"),
                            ("A run", "run=run-%d"), ("A key", "part.key=%d")):
            times = [millis(partial(readers, query % n)) for n in range(1, 12)]
            yield (f"| {name} | {len(readers(query % 1)):,} "
                   f"| {statistics.median(times):.0f} ms "
                   f"| {max(times):.0f} ms |")


def blobs(folder: Path, count: int) -> Iterator[str]:
    """The blobs that are there at the start are sparse, and never read."""
    store = folder / "data/blobs/old/_/sha256"
    for prefix in range(256):
        (store / f"{prefix:02x}").mkdir(parents=True)
    for i in range(count):
        name = hashlib.sha256(b"%d" % i).hexdigest()
        file = os.open(f"{store}/{name[:2]}/{name}", os.O_CREAT | os.O_WRONLY)
        os.ftruncate(file, BLOB_BYTES)
        os.close(file)
    ledger = Ledger(folder, "--max-size", str(count * BLOB_BYTES))
    first = ledger.start()
    ledger.stop()
    again = ledger.start()
    try:
        added = wrk(ledger, "PUT", "/gradle/new/%032x", 0, 10 ** 9, 30,
                    value_bytes=BLOB_BYTES).requests
        time.sleep(5)
        left = sum(len(files) for _, _, files in os.walk(store.parents[2]))
        yield (f"A budget of {count:,} blobs took {added:,} more, and then "
               f"held {left:,} files, in {ledger.peak_memory() / MIB:.0f} MiB "
               f"of memory and {ledger.disk('blob-order/*') / count:.0f} B of "
               f"disk for each. The first start took {first:.0f} s, and the "
               f"next {again:.0f} s.")
    finally:
        ledger.stop()
