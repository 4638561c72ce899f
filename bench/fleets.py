"""What fleets meet besides one warm node: a new server, and a cluster."""

import random
import time
from functools import partial
from pathlib import Path
from typing import Iterator

from comparisons import HOT, MAIN
from measure import Row, alternate, wrk
from servers import BUDGET, Broker, Etcd, Ledger, Server


def new_server(folder: Path) -> Iterator[Row]:
    """Each side takes 70 s of inserts from its start, while alone."""
    def rates(server: Server, method: str, path: str) -> list[float]:
        return [wrk(server, method, path, step * 10 ** 7, 10 ** 7, seconds,
                    etcd=isinstance(server, Etcd)).rate
                for step, seconds in enumerate((10, 50, 10))]

    ledger, etcd = Ledger(folder / "ledger", *BUDGET), Etcd(folder / "etcd")
    with ledger:
        ledger.begin_job()
        ours = rates(ledger, "PUT", MAIN)
    with etcd:
        theirs = rates(etcd, "POST", "/v3/kv/put")
    yield Row("1 KiB inserts in a new server's first 10 s", "etcd", "/s",
              ours[0], theirs[0], 0.5)
    yield Row("1 KiB inserts after a minute of load", "etcd", "/s",
              ours[2], theirs[2], 1.3)


def cluster(folder: Path, seconds: int, rounds: int,
            standbys: int) -> Iterator[Row]:
    """Without standbys, half of the requests hop to the other node."""
    broker = Broker(folder / "broker")
    single = Ledger(folder / "single", *BUDGET)
    settings = ("history: {keep: 30d}\n"
                f"kafka: {{num.standby.replicas: '{standbys}'}}")
    nodes = [Ledger(folder / name, settings=settings)
             for name in ("first", "second")]
    for node in nodes:
        node.flags = ("--bootstrap-servers", f"127.0.0.1:{broker.port}",
                      "--advertise", node.url,
                      "--blobs", str(folder / "blobs"))
    starts = iter(range(0, 10 ** 10, 10 ** 7))

    def insert(server: Server, duration: int = seconds) -> list[float]:
        return [wrk(server, "PUT", MAIN, next(starts) + HOT, 10 ** 7,
                    duration).rate]

    def read(server: Server, duration: int = seconds) -> list[float]:
        key = random.randrange(HOT)
        assert server.ok("GET", MAIN % key)[:32] == b"%032x" % key
        return [wrk(server, "GET", MAIN, 0, HOT, duration, size=1024).rate]

    with broker, single, nodes[0], nodes[1]:
        deadline = time.monotonic() + 120
        while not all(b"\ncacheledger_partitions_owned 6" in
                      node.ok("GET", "/metrics") and node.answers()
                      for node in nodes):
            if time.monotonic() > deadline:
                raise SystemExit("the nodes did not share the partitions")
            time.sleep(1)
        sides = (nodes[0], single)
        for side in sides:
            side.begin_job()
            for key in range(HOT):
                side.ok("PUT", MAIN % key,
                        b"%032x" % key + random.randbytes(992))
        for work, load in (("Inserts", insert), ("Lookups", read)):
            for side in sides:
                load(side, 60)
            [rate] = alternate(rounds, *(partial(load, s) for s in sides))
            yield Row(f"{work} through one of two nodes, with a broker"
                      + ("" if standbys else " and no standbys"),
                      "our single node", "/s", *rate, 0.4)
