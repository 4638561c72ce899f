"""What the Merkle tree costs an insert, and how proofs grow with the log."""

import json
import statistics
import subprocess
from functools import partial
from pathlib import Path
from typing import Iterator

from comparisons import MAIN, Bench
from measure import millis
from servers import ROOT

# A batch holds what arrived during the last, which under 64 connections is
# more than this. So the figure errs on the high side.
BATCH = 16


def proofs(folder: Path, entries: int) -> Iterator[str]:
    bench = Bench(folder, 3, 5)
    ledger = bench.ledger

    def ask(path: str) -> str:
        times = [millis(partial(ledger.ok, "GET", path)) for _ in range(300)]
        hashes = len(json.loads(ledger.ok("GET", path))["proof"])
        return f"{hashes} hashes, {statistics.median(times):.2f} ms"

    yield "| Events | Inclusion | Consistency |\n|---|---|---|"
    with ledger:
        for key in range(100):
            ledger.ok("PUT", MAIN % key, b"x")
        for goal in (0, entries // 20, entries):
            bench.fill(goal)
            size = int(ledger.ok("GET", "/v1/log/0/checkpoint").split()[1])
            yield "| {:,} | {} | {} |".format(
                size,
                ask("/v1/ns/main/proof?part.tool=gradle&part.key=%032x" % 5),
                ask(f"/v1/log/0/consistency?from=77&to={size}"))
        rate = statistics.median(
            bench.insert(64, bench.seconds).rate for _ in range(bench.rounds))
    lib = ROOT / ".launcher/current/lib"
    micros = float(subprocess.check_output(
        ["java", "-XX:+UseParallelGC", "-cp", f"{lib}/*:{lib}/server/*",
         str(ROOT / "bench/TreeCost.java"), str(folder), str(BATCH)]))
    share = micros * rate / 1e6
    yield (f"\nThe tree takes {micros:.1f} µs an event. At {rate:,.0f} inserts"
           f" a second, that is {share:.1%} of the time between two; the"
           f" target of 5% is {'met' if share <= 0.05 else '**missed**'}.")
