"""Running a load, checking its answers, and comparing two of them."""

import json
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from servers import Server

MIB = 1024 * 1024


@dataclass(frozen=True)
class Load:
    requests: int
    rate: float
    p50_ms: float
    p99_ms: float


@dataclass(frozen=True)
class Row:
    """`ratio` is ours over theirs, which must be at least, or at most, `goal`.
    """
    work: str
    beside: str
    unit: str
    ours: float
    theirs: float
    goal: float
    at_least: bool = True

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs

    @property
    def met(self) -> bool:
        return (self.ratio >= self.goal if self.at_least
                else self.ratio <= self.goal)

    def __str__(self) -> str:
        ours, theirs = (f"{n:,.0f}" if n >= 100 else f"{n:.2f}"
                        for n in (self.ours, self.theirs))
        return (f"| {self.work} | {self.beside} | {ours} {self.unit} "
                f"| {theirs} {self.unit} | {self.ratio:.2f}x "
                f"| {'≥' if self.at_least else '≤'} {self.goal:g}x "
                f"| {'met' if self.met else '**missed**'} |")


def wrk(server: Server, method: str, path: str, first: int, count: int,
        seconds: int, connections: int = 64, size: int = 0,
        misses: bool = False, etcd: bool = False,
        value_bytes: int = 1024) -> Load:
    """Fails unless every answer had the right status, and `size` bytes."""
    output = subprocess.check_output(
        ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--timeout=30s",
         *(f"-H{name}: {value}" for name, value in server.headers.items()),
         "-s", str(Path(__file__).with_name("load.lua")), server.url, "--",
         method, path, str(first), str(count), "etcd" if etcd else "-",
         str(value_bytes)])
    got = json.loads(output.splitlines()[-1])
    if (got["broken"] or not got["requests"]
            or got["refused"] != (got["requests"] if misses else 0)
            or got["bytes"] < size * got["requests"]):
        raise SystemExit(f"wrong answers to {method} {path}: {got}")
    return Load(got["requests"], got["requests"] / got["seconds"],
                got["p50"] / 1000, got["p99"] / 1000)


def alternate(rounds: int, ours: Callable[[], list[float]],
              theirs: Callable[[], list[float]]) -> list[tuple[float, float]]:
    """The median of each figure on each side, after a round to warm up."""
    results = [(ours(), theirs()) for _ in range(rounds + 1)][1:]
    return [(statistics.median(mine[i] for mine, _ in results),
             statistics.median(other[i] for _, other in results))
            for i in range(len(results[0][0]))]


def millis(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return (time.perf_counter() - began) * 1000


def chart(rows: list[Row]) -> str:
    """An SVG with a bar for each row: how it stands against its target."""
    parts = []
    for i, row in enumerate(rows):
        standing = (row.ratio / row.goal if row.at_least
                    else row.goal / row.ratio)
        y, width = 40 + 24 * i, 140 * min(standing, 2.5)
        colour = "#2f7d5b" if row.met else "#b5532f"
        parts.append(
            f'<text x="330" y="{y + 13}" text-anchor="end">{row.work}</text>'
            f'<rect x="340" y="{y}" width="{width:.0f}" height="17" '
            f'fill="{colour}"/><text x="{max(width, 140) + 346:.0f}" '
            f'y="{y + 13}">{standing:.0%}</text>')
    height = 50 + 24 * len(rows)
    return ('<svg xmlns="http://www.w3.org/2000/svg" width="760" '
            f'height="{height}" font-family="sans-serif" font-size="13">\n'
            '<rect width="100%" height="100%" fill="white"/>\n'
            + "\n".join(parts)
            + f'\n<path d="M480 30V{height - 8}" stroke="black"/><text x="480"'
            ' y="22" text-anchor="middle">target (longer is better)</text>\n'
            '</svg>\n')
