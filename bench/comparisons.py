"""Each kind of work, measured on cacheledger and on its peer."""

import base64
import hashlib
import json
import os
import random
import re
import subprocess
from functools import partial
from pathlib import Path
from typing import Callable, Iterator

import download
from measure import MIB, Load, Row, alternate, millis, wrk
from servers import (AUTHORIZATION, BUDGET, CACHELEDGER, TOKEN, Etcd, Ledger,
                     Nginx, Server)

MAIN = "/gradle/main/%032x"
HOT = 1000
WARMING_ROUNDS = 8


class Bench:
    """Each method is one comparison. All share one ledger, which grows."""

    def __init__(self, folder: Path, seconds: int, rounds: int) -> None:
        self.folder, self.seconds, self.rounds = folder, seconds, rounds
        self.ledger = Ledger(folder / "ledger", *BUDGET)
        self.nginx = Nginx(folder / "nginx")
        self.entries = 0
        self.insert_rate = 0.0

    def warm(self, load: Callable[[], object]) -> None:
        """Repeats a round for long enough that its code has been compiled."""
        for _ in range(WARMING_ROUNDS):
            load()

    def insert(self, connections: int, seconds: int) -> Load:
        """Adds entries without gaps: those in flight at the end come again."""
        load = wrk(self.ledger, "PUT", MAIN, self.entries - 1 if self.entries
                   else 0, 10 ** 9, seconds, connections)
        self.entries += max(0, load.requests - 2 * connections)
        return load

    def fill(self, entries: int) -> None:
        self.ledger.ok("PUT", MAIN % 0, b"%032x" % 0 + os.urandom(992))
        while self.entries < entries:
            left = (entries - self.entries) / max(self.insert_rate, 5000)
            self.insert(64, max(1, min(20, int(left))))

    def inserts(self) -> Iterator[Row]:
        etcd = Etcd(self.folder / "etcd")
        starts = iter(range(0, 10 ** 9, 10 ** 7))

        def theirs(connections: int) -> Load:
            return wrk(etcd, "POST", "/v3/kv/put", next(starts), 10 ** 7,
                       self.seconds, connections, etcd=True)

        with etcd:
            [rates] = alternate(
                self.rounds, lambda: [self.insert(64, self.seconds).rate],
                lambda: [theirs(64).rate])
            [waits] = alternate(
                self.rounds, lambda: [self.insert(1, self.seconds).p50_ms],
                lambda: [theirs(1).p50_ms])
            stored = json.loads(etcd.ok("POST", "/v3/kv/range", json.dumps(
                {"key": "%032x" % 5}).encode()))["kvs"][0]["value"]
            assert len(base64.b64decode(stored)) >= 1024
        self.insert_rate = rates[0]
        yield Row("Durable 1 KiB inserts, 64 connections", "etcd", "/s",
                  *rates, 1.5)
        yield Row("The same, one connection: median", "etcd", "ms", *waits,
                  1.5, False)

    def labels(self) -> Iterator[Row]:
        """Each round is another job, with the labels that `env` gives it."""
        starts = iter(range(0, 10 ** 9, 10 ** 7))

        def insert(in_session: bool, labelled: bool = False) -> list[float]:
            self.ledger.headers = Server.headers
            if labelled:
                self.ledger.begin_job()
            elif in_session:
                session = json.loads(self.ledger.ok("POST", "/v1/sessions"))
                self.ledger.headers = {
                    "Authorization": "Bearer " + session["token"]}
            return [wrk(self.ledger, "PUT", "/gradle/labels/%032x",
                        next(starts), 10 ** 7, self.seconds).rate]

        self.warm(lambda: (insert(True, True), insert(False)))
        for work, beside, in_session in (
                ("Inserts with four labels", "a session without labels", True),
                ("Inserts in a session, with a run and four labels",
                 "a plain token", False)):
            [rate] = alternate(2 * self.rounds, partial(insert, True, True),
                               partial(insert, in_session))
            yield Row(work, beside, "/s", *rate, 0.9)

    def read(self, server: Server, path: str, count: int) -> list[float]:
        load = wrk(server, "GET", path, 0, count, self.seconds, size=1024)
        for key in random.sample(range(count), 50):
            assert server.ok("GET", path % key)[:32] == b"%032x" % key
        return [load.rate, load.p99_ms]

    def lookups(self, entries: int) -> Iterator[Row]:
        files = self.nginx.folder / "files/gradle/main"
        files.mkdir(parents=True)
        for key in range(entries):
            (files / f"{key:032x}").write_bytes(
                b"%032x" % key + os.urandom(992))
        os.sync()
        sides = (self.ledger, self.nginx)
        self.warm(partial(self.read, self.ledger, MAIN, entries))
        self.warm(partial(self.read, self.ledger, MAIN, HOT))
        rate, p99 = alternate(
            self.rounds, *(partial(self.read, s, MAIN, HOT) for s in sides))
        yield Row("Hot 1 KiB lookups, 64 connections", "nginx", "/s", *rate,
                  1.1)
        yield Row("The same: p99", "nginx", "ms", *p99, 2, False)
        rate, _ = alternate(self.rounds, *(
            partial(self.read, s, MAIN, entries) for s in sides))
        yield Row(f"Uniform lookups over {entries:,} entries", "nginx", "/s",
                  *rate, 0.9)

        def miss(server: Server) -> list[float]:
            assert server.call("GET", MAIN % 10 ** 9)[0] == 404
            return [wrk(server, "GET", MAIN, 10 ** 9, 10 ** 9, self.seconds,
                        misses=True).rate]

        self.warm(partial(miss, self.ledger))
        [rate] = alternate(self.rounds, *(partial(miss, s) for s in sides))
        yield Row("Misses", "nginx's 404", "/s", *rate, 0.8)

    def large_values(self) -> Iterator[Row]:
        source, copy = self.folder / "large", self.folder / "copy"
        value = bytearray(os.urandom(100 * MIB))
        source.write_bytes(value)
        keys = iter(range(10 ** 6))
        last: dict[Server, tuple[str, bytes]] = {}

        def curl(*arguments: str) -> float:
            return 100 / float(subprocess.check_output(
                ["curl", "-sf", "-H", "Authorization: " + AUTHORIZATION,
                 "-w", "%{time_total}", "-o", os.devnull, *arguments]))

        def upload(server: Server) -> float:
            value[:16] = os.urandom(16)  # Or the ledger would have it already.
            with open(source, "r+b") as out:
                out.write(value[:16])
            os.sync()
            path = "/gradle/large/%032x" % next(keys)
            last[server] = path, hashlib.sha256(value).digest()
            return curl("-T", str(source), server.url + path)

        def hash_and_sync() -> None:
            hashlib.sha256(value).digest()
            with open(copy, "wb") as out:
                out.write(value)
                os.fsync(out.fileno())

        self.warm(partial(upload, self.ledger))
        [up] = alternate(
            3 * self.rounds, lambda: [upload(self.ledger)],
            lambda: [min(upload(self.nginx), 1e5 / millis(hash_and_sync))])
        for server, (path, digest) in last.items():
            assert hashlib.sha256(server.ok("GET", path)).digest() == digest
        [down] = alternate(
            3 * self.rounds,
            lambda: [curl(self.ledger.url + last[self.ledger][0])],
            lambda: [curl(self.nginx.url + last[self.nginx][0])])
        yield Row("100 MiB download", "nginx WebDAV", "MiB/s", *down, 0.9)
        yield Row("100 MiB upload", "the slower of nginx, and SHA-256 with "
                  "fsync", "MiB/s", *up, 0.8)

    def medium_values(self) -> Iterator[Row]:
        path, size = "/gradle/medium/%032x", 32 * 1024
        sides = (self.ledger, self.nginx)
        starts = iter(range(0, 10 ** 9, 10 ** 7))

        def upload(server: Server, first: int | None = None) -> list[float]:
            os.sync()
            return [wrk(server, "PUT", path,
                        next(starts) if first is None else first, 10 ** 7,
                        self.seconds, value_bytes=size).rate]

        def read(server: Server) -> list[float]:
            return [download.rate(server, path, 100, size, self.seconds)]

        for side in sides:
            upload(side, 0)
            side.ok("PUT", path % 0, b"%032x" % 0 + os.urandom(size - 32))
        next(starts)
        self.warm(partial(upload, self.ledger))
        [rate] = alternate(self.rounds, *(partial(upload, s) for s in sides))
        yield Row("32 KiB uploads, durable", "nginx WebDAV, which does not "
                  "sync", "/s", *rate, 0.5)
        self.warm(partial(read, self.ledger))
        [rate] = alternate(self.rounds, *(partial(read, s) for s in sides))
        yield Row("32 KiB downloads", "nginx", "/s", *rate, 0.9)

    def invalidate(self, namespace: str, selector: object) -> None:
        self.ledger.ok("POST", f"/v1/ns/{namespace}/invalidations",
                       json.dumps(selector).encode())

    def rules(self, count: int) -> Iterator[Row]:
        for namespace in ("ruled", "plain"):
            wrk(self.ledger, "PUT", f"/gradle/{namespace}/%032x", 0, HOT, 2)
        for i in range(count):
            self.invalidate("ruled", [
                {"writer": f"w{i}"}, {"parts": {"key": f"k{i}"}},
                {"parts": {"tool": "gradle"}, "run": f"r{i}"},
                {"writer": "bench", "until": f"{1971 + i % 50}-01-01T00:00Z"},
            ][i % 4])
        rate, _ = alternate(self.rounds, *(
            partial(self.read, self.ledger, f"/gradle/{name}/%032x", HOT)
            for name in ("ruled", "plain")))
        yield Row(f"Lookups after {count:,} selector rules", "none", "/s",
                  *rate, 0.9)

    def invalidations(self) -> Iterator[Row]:
        for key in range(100):
            self.ledger.ok("PUT", "/gradle/few/%032x" % key, b"x")
        tool = {"parts": {"tool": "gradle"}}
        [times] = alternate(25, *(
            partial(lambda name: [millis(partial(
                self.invalidate, name, tool))], namespace)
            for namespace in ("main", "few")))
        assert self.ledger.call("GET", MAIN % 5)[0] == 404
        yield Row(f"Invalidating {self.entries:,} entries", "invalidating 100",
                  "ms", *times, 2, False)

    def command(self) -> Iterator[Row]:
        (self.folder / "Hello.java").write_text(
            "class Hello { public static void main(String[] a) "
            '{ System.out.println("hello"); } }')
        subprocess.check_call(["javac", str(self.folder / "Hello.java")])
        self.ledger.ok("PUT", "/v1/ns/default/value?part.key=k", b"hello\n")

        def run(*command: str) -> list[float]:
            def checked() -> None:
                assert subprocess.check_output(command) == b"hello\n"
            return [millis(checked)]

        [times] = alternate(
            11, partial(run, CACHELEDGER, "get", "k", "--token", TOKEN,
                        "--url", self.ledger.url),
            partial(run, "java", "-cp", str(self.folder), "Hello"))
        yield Row("cacheledger get, whole process",
                  "a JVM that prints one line", "ms", *times, 8, False)

    def rebuild(self) -> Iterator[Row]:
        self.ledger.stop()
        said = subprocess.check_output(
            [CACHELEDGER, "rebuild", "--data", "data"],
            cwd=self.ledger.folder, text=True)
        events, seconds = re.findall(r"(\d+) events in ([\d.]+) s", said)[0]
        self.ledger.start()
        yield Row("rebuild", "our own live inserts", "/s",
                  int(events) / float(seconds), self.insert_rate, 3)
