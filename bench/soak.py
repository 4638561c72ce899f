"""Writes many times a disk budget, and watches what should stay flat."""

import json
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Callable, Iterator

from measure import MIB, wrk
from servers import Ledger

BUDGET = 1024 * MIB
SMALL, LARGE = 1024, 256 * 1024
HOT = "/gradle/hot/%032x"
HOT_KEYS = 1000
WINDOW_SECONDS = 10


@dataclass(frozen=True)
class Window:
    """The disk is the most that was seen, and the memory the last."""
    written_mib: float
    writes_per_second: float
    disk_mib: float
    memory_mib: float
    hit_percent: float
    read_p99_ms: float
    write_p99_ms: float


SERIES: dict[str, Callable[[Window], float]] = {
    "Data folder, MiB": lambda window: window.disk_mib,
    "Memory, MiB": lambda window: window.memory_mib,
    "Hits of the hot set, %": lambda window: window.hit_percent,
    "Its lookups' p99, ms": lambda window: window.read_p99_ms,
    "Small writes' p99, ms": lambda window: window.write_p99_ms,
    "Writes a second": lambda window: window.writes_per_second,
}


def hot_value(key: int) -> bytes:
    """One in ten is a blob."""
    return (b"%032x" % key) * (1024 if key % 10 == 0 else 32)


def read_hot_set(ledger: Ledger, over: threading.Event) -> tuple[float, float]:
    """The share of hits, and the p99 in milliseconds."""
    hits, times = 0, []
    while not over.is_set():
        for key in range(HOT_KEYS):
            began = time.perf_counter()
            status, value = ledger.call("GET", HOT % key)
            times.append((time.perf_counter() - began) * 1000)
            if status == 200 and value != hot_value(key):
                raise SystemExit(f"a wrong value under {HOT % key}")
            hits += status == 200
    return hits / len(times), sorted(times)[len(times) * 99 // 100]


def watch_disk(ledger: Ledger, over: threading.Event) -> int:
    """The most that `du` finds. It complains of files that have just gone."""
    most = 0
    while not over.wait(0.25):
        most = max(most, 1024 * int(subprocess.run(
            ["du", "-sk", ledger.folder / "data"], stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL).stdout.split()[0]))
    return most


def windows(ledger: Ledger, budgets: float, blobs: bool) -> Iterator[Window]:
    written, first = 0, 0
    while written < budgets * BUDGET:
        over = threading.Event()
        first += 10 ** 7
        with ThreadPoolExecutor(4) as pool:
            reads = pool.submit(read_hot_set, ledger, over)
            disk = pool.submit(watch_disk, ledger, over)
            large = pool.submit(
                wrk, ledger, "PUT", "/gradle/large/%032x", first, 10 ** 7,
                WINDOW_SECONDS, 16, value_bytes=LARGE) if blobs else None
            try:
                small = wrk(ledger, "PUT", "/gradle/small/%032x", first,
                            10 ** 7, WINDOW_SECONDS, 48 if blobs else 64)
            finally:
                over.set()
        uploads = large.result().requests if large else 0
        written += small.requests * SMALL + uploads * LARGE
        hits, read_p99 = reads.result()
        window = Window(
            written / MIB, (small.requests + uploads) / WINDOW_SECONDS,
            disk.result() / MIB, ledger.memory() / MIB, 100 * hits, read_p99,
            small.p99_ms)
        print(window, file=sys.stderr)
        yield window


def soak(folder: Path, budgets: float, blobs: bool,
         svg: Path | None) -> Iterator[str]:
    """The first tenth fills the budget, and is left out of the figures."""
    ledger = Ledger(folder, "--max-disk", str(BUDGET),
                    settings="evictionGrace: 5s")
    with ledger:
        for key in range(HOT_KEYS):
            ledger.ok("PUT", HOT % key, hot_value(key))
        seen = list(windows(ledger, budgets, blobs))
        time.sleep(3)
        usage = json.loads(ledger.ok("GET", "/v1/usage"))
        verified = json.loads(ledger.ok(
            "POST", "/v1/admin/verify").splitlines()[-1])
        if verified["differing"]:
            raise SystemExit(f"verify: {verified}")
        ledger.process.kill()
        ledger.process.wait()
        os.rename(folder / "data/state", folder / "lost-state")
        recovery = ledger.start()
    full = seen[len(seen) // 10:]
    halves = full[:len(full) // 2], full[len(full) // 2:]
    yield "| | First half | Second half | Least | Most |"
    yield "|---|---|---|---|---|"
    for name, of in SERIES.items():
        figures = [*(median(map(of, half)) for half in halves),
                   min(map(of, full)), max(map(of, full))]
        yield f"| {name} | {' | '.join(f'{n:,.0f}' for n in figures)} |"
    yield (f"\nWrote {seen[-1].written_mib / 1024:.1f} GiB in "
           f"{len(seen) * WINDOW_SECONDS} s: {verified['events']:,} events. "
           f"With its state deleted, the node was ready in {recovery:.1f} s.")
    for namespace in usage["namespaces"]:
        yield (f"{namespace['name']}: {namespace['entries']:,} entries, "
               f"{namespace['bytes'] / MIB:.0f} MiB of values")
    if svg:
        svg.write_text(chart(seen))


def chart(seen: list[Window]) -> str:
    """An SVG with a panel for each series, over the seconds of the soak."""
    parts = []
    for i, (name, of) in enumerate(SERIES.items()):
        left, top = 50 + 375 * (i % 2), 30 + 135 * (i // 2)
        most = max(*map(of, seen), BUDGET / MIB if i == 0 else 1)
        points = " ".join(
            f"{left + 315 * (n + 1) / len(seen):.0f},"
            f"{top + 85 - 85 * of(window) / most:.0f}"
            for n, window in enumerate(seen))
        parts.append(
            f'<text x="{left}" y="{top - 10}" font-weight="bold">{name}</text>'
            f'<path d="M{left} {top}v85h315" fill="none" stroke="gray"/>'
            f'<polyline points="{points}" fill="none" stroke="#2f7d5b" '
            f'stroke-width="2"/><g text-anchor="end" fill="gray">'
            f'<text x="{left - 5}" y="{top + 5}">{most:,.0f}</text>'
            f'<text x="{left - 5}" y="{top + 88}">0</text>'
            f'<text x="{left + 315}" y="{top + 100}">'
            f'{len(seen) * WINDOW_SECONDS} s</text></g>')
    return ('<svg xmlns="http://www.w3.org/2000/svg" width="760" height="410" '
            'font-family="sans-serif" font-size="12">\n'
            '<rect width="100%" height="100%" fill="white"/>\n'
            + "\n".join(parts) + "\n</svg>\n")
