"""What grows with the ledger, as rows of Markdown tables."""

import json
import statistics
import sys
from functools import partial
from typing import Iterator

from measure import MIB, millis, wrk
from servers import Ledger


def long_history(ledger: Ledger, events: int) -> Iterator[str]:
    def costs(key: str) -> str:
        def median(method: str, route: str, more: str = "") -> float:
            path = f"/v1/ns/long/{route}?part.key={key}{more}"
            return statistics.median(
                millis(partial(ledger.ok, method, path,
                               b"x" if method == "PUT" else None))
                for _ in range(201))

        ledger.ok("PUT", f"/v1/ns/long/value?part.key={key}", b"x")
        then = json.loads(ledger.ok(
            "PUT", f"/v1/ns/long/value?part.key={key}", b"x"))["time"]
        return (f"{median('PUT', 'value'):.2f} ms "
                f"| {median('GET', 'value'):.2f} ms "
                f"| {median('GET', 'history'):.1f} ms "
                f"| {median('GET', 'value', '&at=' + then):.1f} ms |")

    written = 0
    while written < events:
        written += wrk(ledger, "PUT", "/v1/ns/long/value?part.key="
                       "long", 0, 1, 2).requests
    yield "| Events under a key | Insert | Lookup | A page of history " \
          "| A read of the past |\n|---|---|---|---|---|"
    yield "| 200 | " + costs("short")
    yield f"| {written:,} | " + costs("long")


def size(ledger: Ledger, entries: int) -> str:
    memory = ledger.peak_memory() / MIB
    ledger.process.kill()
    ledger.process.wait()
    crashed = ledger.start()
    ledger.stop()
    log, state, whole = (
        ledger.disk(pattern) / entries for pattern in
        ("kafka/*.events-*/*", "state/**/*", "**/*"))
    row = (f"| {entries:,} | {memory:,.0f} MiB "
           f"| {ledger.start():.1f} s | {crashed:.1f} s "
           f"| {log:,.0f} B | {state:,.0f} B | {whole:,.0f} B |")
    print("measured", row, file=sys.stderr)
    return row
