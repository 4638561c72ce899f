"""Measures cacheledger beside its peers, or within its bounds."""

import argparse
import tempfile
from pathlib import Path
from typing import Iterator

from builds import cached_builds
from comparisons import Bench
from fleets import cluster, new_server
from growth import long_history, size
from kills import full_disk, kills
from large import large
from measure import MIB, Row, chart
from proofs import proofs
from remote_apis import remote_apis
from s3 import bucket
from scale import blobs, trail
from soak import soak


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("--entries", type=int, default=1_000_000)
    parser.add_argument("--rules", type=int, default=10_000)
    parser.add_argument("--seconds", type=int, default=3, help="of each load")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--chart", type=Path, help="an SVG file to write")
    parser.add_argument(
        "measure", nargs="?", default="peers",
        choices=["peers", "medium", "new", "cluster", "hops", "builds", "grpc",
                 "proofs", "s3", "soak", "soak-inline", "trail", "blobs",
                 "kills", "full-disk", "large"])
    parser.add_argument("--size", type=float, default=1,
                        help="scales any measure but the peers")
    options = parser.parse_args()
    if options.measure == "peers":
        return peers(options)
    with tempfile.TemporaryDirectory(prefix="cacheledger-bench") as name:
        folder, scale = Path(name), options.size
        lines = {
            "medium": medium(folder, options),
            "new": new_server(folder),
            "builds": cached_builds(folder, options.rounds),
            "cluster": cluster(folder, options.seconds, options.rounds, 1),
            "hops": cluster(folder, options.seconds, options.rounds, 0),
            "kills": kills(folder, int(100 * scale)),
            "full-disk": full_disk(folder, int(5 * scale)),
            "grpc": remote_apis(folder, options.seconds, options.rounds),
            "proofs": proofs(folder, int(1_000_000 * scale)),
            "s3": bucket(folder, options.rounds),
            "soak": soak(folder, 20 * scale, True, options.chart),
            "soak-inline": soak(folder, scale, False, options.chart),
            "large": large(folder, int(10_000_000 * scale)),
            "trail": trail(folder, int(10_000_000 * scale)),
            "blobs": blobs(folder, int(3_000_000 * scale)),
        }[options.measure]
        for line in lines:
            print(line, flush=True)


def medium(folder: Path, options: argparse.Namespace) -> Iterator[Row]:
    """The main table's rows on 32 KiB values, without the rest."""
    bench = Bench(folder, options.seconds, options.rounds)
    with bench.ledger, bench.nginx:
        bench.ledger.begin_job()
        bench.fill(options.entries // 2)
        yield from bench.medium_values()


def peers(options: argparse.Namespace) -> None:
    rows: list[Row] = []

    def show(found: Iterator[Row]) -> None:
        for row in found:
            rows.append(row)
            print(row, flush=True)

    with tempfile.TemporaryDirectory(prefix="cacheledger-bench") as folder:
        bench = Bench(Path(folder), options.seconds, options.rounds)
        with bench.ledger, bench.nginx:
            bench.ledger.begin_job()
            bench.fill(options.entries // 10)
            sizes = [size(bench.ledger, bench.entries)]
            print("| Work | Beside | Ours | Theirs | Ratio | Target | |\n"
                  "|---|---|---|---|---|---|---|")
            bench.fill(options.entries // 2)
            show(bench.inserts())
            bench.fill(options.entries)
            sizes.append(size(bench.ledger, bench.entries))
            show(bench.rebuild())
            show(bench.lookups(options.entries))
            show(bench.large_values())
            show(bench.medium_values())
            show(bench.rules(options.rules))
            show(bench.command())
            show(bench.invalidations())
            history = list(long_history(bench.ledger, options.entries // 10))
            memory = bench.ledger.peak_memory() / MIB
            show(bench.labels())
    print("\n| Entries | Peak memory | Restart | After kill -9 | Log "
          "| State | All |\n|---|---|---|---|---|---|---|",
          *sizes, "", *history, "",
          f"Peak memory under the reads: {memory:,.0f} MiB", sep="\n")
    if options.chart:
        options.chart.write_text(chart(rows))


if __name__ == "__main__":
    main()
