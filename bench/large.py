"""A large ledger beside one of a tenth its size, and the work on all of it."""

import os
import statistics
import subprocess
import time
from pathlib import Path
from typing import Iterator

from comparisons import MAIN
from growth import size
from measure import MIB, wrk
from servers import CACHELEDGER, TOKEN, Ledger

CONNECTIONS = 256


def fill(ledger: Ledger, entries: int, wanted: int) -> int:
    """Leaves no gaps: the entries in flight at the end of a load come again.
    """
    while entries < wanted:
        seconds = max(1, min(30, (wanted - entries) // 10_000))
        entries += max(0, wrk(ledger, "PUT", MAIN, entries - 1, 10 ** 9,
                              seconds, CONNECTIONS).requests - 2 * CONNECTIONS)
    return entries


def lookups(ledger: Ledger, entries: int) -> str:
    """Of keys at random, after 30 s of the same."""
    wrk(ledger, "GET", MAIN, 0, entries, 30, size=1024)
    rate, wait = (
        [wrk(ledger, "GET", MAIN, 0, entries, 3, connections, size=1024)
         for _ in range(3)] for connections in (64, 1))
    return (f" {statistics.median(load.p50_ms for load in wait):.2f} ms "
            f"| {statistics.median(load.rate for load in rate):,.0f} /s |")


def whole(ledger: Ledger, *command: str) -> str:
    """Runs a command on a server that has just started."""
    ledger.stop()
    ledger.start()
    began = time.monotonic()
    client = subprocess.Popen(
        [CACHELEDGER, *command, "--token", TOKEN, "--url", ledger.url],
        cwd=ledger.folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(client.pid, 0)
    if status:
        raise SystemExit(f"{command[0]} failed")
    return (f"| `{command[0]}` | {time.monotonic() - began:,.0f} s "
            f"| {ledger.peak_memory() / MIB:,.0f} MiB "
            f"| {usage.ru_maxrss / 1024:,.0f} MiB |")


def large(folder: Path, most: int) -> Iterator[str]:
    ledger = Ledger(folder / "ledger")
    yield ("| Entries | Peak memory | Restart | After kill -9 | Log | State "
           "| All | A lookup | Lookups |\n" + "|---" * 9 + "|")
    with ledger:
        ledger.ok("PUT", MAIN % 0, os.urandom(1024))
        entries = 1
        for wanted in (most // 10, most):
            entries = fill(ledger, entries, wanted)
            reads = lookups(ledger, entries)
            # A kill costs most with the write buffers in use.
            entries = fill(ledger, entries, entries + 10_000)
            yield size(ledger, entries) + reads
        yield ("\n| Command | Time | The server's peak memory | The command's "
               "|\n|---|---|---|---|")
        yield whole(ledger, "verify")
        yield whole(ledger, "export", "export.tar")
