"""The Remote Execution cache API over gRPC, beside buildbox-casd."""

import hashlib
import os
import re
import socket
import subprocess
from functools import partial
from pathlib import Path
from typing import Iterator

from measure import MIB, Row, alternate
from servers import AUTHORIZATION, ROOT, Ledger, Server

PACKAGE = "/build.bazel.remote.execution.v2."
STORAGE = PACKAGE + "ContentAddressableStorage/"
STREAM = "/google.bytestream.ByteStream/"
HEADERS = ["-H", "content-type: application/grpc", "-H", "te: trailers",
           "-H", "authorization: " + AUTHORIZATION]
WARMING_ROUNDS = 4


class Casd(Server):
    def command(self) -> list[str]:
        return [str(ROOT / ".ci/tools/sid/usr/bin/buildbox-casd"), "--bind",
                f"127.0.0.1:{self.port}", "--quota-high", "16G",
                "--local-server-instance", "builds", "data"]

    def answers(self) -> bool:
        socket.create_connection(("127.0.0.1", self.port)).close()
        return True


def varint(number: int) -> bytes:
    return (bytes([number]) if number < 128
            else bytes([number & 127 | 128]) + varint(number >> 7))


def field(number: int, value: bytes | int) -> bytes:
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    return varint(number << 3 | 2) + varint(len(value)) + value


def digest(blob: bytes) -> bytes:
    return (field(1, hashlib.sha256(blob).hexdigest().encode())
            + field(2, len(blob)))


def name(blob: bytes) -> bytes:
    return f"blobs/{hashlib.sha256(blob).hexdigest()}/{len(blob)}".encode()


class Calls:
    """Each method gives the figure of one round, on one server."""

    def __init__(self, folder: Path, seconds: int) -> None:
        self.body, self.seconds = folder / "request", seconds

    def save(self, *messages: bytes) -> None:
        self.body.write_bytes(b"".join(
            b"\0" + len(message).to_bytes(4, "big") + message
            for message in messages))

    def once(self, server: Server, path: str, *messages: bytes) -> bytes:
        self.save(*messages)
        return subprocess.check_output(
            ["nghttp", *HEADERS, "-d", str(self.body), server.url + path])

    def load(self, server: Server, path: str, amount: list[str],
             answer_bytes: int) -> float:
        """Calls a second. A failed call is told by its length."""
        said = subprocess.check_output(
            ["h2load", *HEADERS, *amount, "-d", str(self.body),
             server.url + path], text=True)
        [rate] = re.findall(r"finished in .*?, ([\d.]+) req/s", said)
        [done] = re.findall(r"(\d+) succeeded, 0 failed", said)
        [data] = re.findall(r"\((\d+)\) data", said)
        if int(data) < int(done) * answer_bytes or not int(done):
            raise SystemExit(f"wrong answers to {path}:\n{said}")
        return float(rate)

    def repeated(self, path: str, request: bytes, expected: bytes,
                 clients: tuple[int, int], server: Server) -> list[float]:
        answer = self.once(server, path, request)
        assert expected in answer, f"{path}: {answer[:200]!r}"
        return [self.load(
            server, path, [f"-D{self.seconds}", f"-c{clients[0]}",
                           f"-m{clients[1]}"], len(answer) * 99 // 100)]

    def write(self, blob: bytes, server: Server) -> float:
        """Gives MiB a second."""
        self.save(*(
            field(1, b"builds/uploads/u/" + name(blob) if at == 0 else b"")
            + field(2, at) + field(3, int(at + MIB >= len(blob)))
            + field(10, blob[at:at + MIB])
            for at in range(0, len(blob), MIB)))
        os.sync()
        return len(blob) / MIB * self.load(
            server, STREAM + "Write", ["-n1"], 5 + len(field(1, len(blob))))


def remote_apis(folder: Path, seconds: int, rounds: int) -> Iterator[Row]:
    sides = (Ledger(folder / "ledger"), Casd(folder / "casd"))
    calls = Calls(folder, seconds)
    instance = field(1, b"builds")
    small = [os.urandom(1024) for _ in range(5000)]
    absent = [os.urandom(8) for _ in range(5000)]
    large = os.urandom(100 * MIB)
    action = instance + field(2, digest(b"action"))
    result = field(2, field(1, b"out") + field(2, digest(small[0])))

    def compare(work: str, unit: str, scale: int, path: str, request: bytes,
                expected: bytes, clients: tuple[int, int]) -> Row:
        ours, theirs = (partial(calls.repeated, path, request, expected,
                                clients, side) for side in sides)
        for _ in range(WARMING_ROUNDS):
            ours()
        [rates] = alternate(rounds, ours, theirs)
        return Row(work, "buildbox-casd", unit, rates[0] * scale,
                   rates[1] * scale, 1)

    def fresh_write(server: Server) -> list[float]:
        return [calls.write(os.urandom(16) + large[16:], server)]

    with sides[0], sides[1]:
        for side in sides:
            for at in range(0, len(small), 1000):
                calls.once(side, STORAGE + "BatchUpdateBlobs", instance
                           + b"".join(field(2, field(1, digest(blob))
                                            + field(2, blob))
                                      for blob in small[at:at + 1000]))
            calls.write(large, side)
            calls.once(side, PACKAGE + "ActionCache/UpdateActionResult",
                       action + field(3, result))
        yield compare("gRPC action lookups, 64 at once", "/s", 1,
                      PACKAGE + "ActionCache/GetActionResult", action,
                      digest(small[0]), (8, 8))
        yield compare("BatchReadBlobs of 100 blobs of 1 KiB", "/s", 1,
                      STORAGE + "BatchReadBlobs", instance + b"".join(
                          field(2, digest(blob)) for blob in small[:100]),
                      small[99], (4, 4))
        yield compare("FindMissingBlobs of 10,000, half of them there", "/s",
                      1, STORAGE + "FindMissingBlobs", instance + b"".join(
                          field(2, digest(blob)) for blob in small + absent),
                      digest(absent[-1]), (1, 1))
        yield compare("ByteStream reads of 1 KiB, 64 at once", "/s", 1,
                      STREAM + "Read", field(1, b"builds/" + name(small[0])),
                      small[0], (8, 8))
        yield compare("A ByteStream read of 100 MiB", "MiB/s", 100,
                      STREAM + "Read", field(1, b"builds/" + name(large)),
                      large[-1000:], (1, 1))
        for _ in range(WARMING_ROUNDS):
            fresh_write(sides[0])
        [rates] = alternate(rounds, *(partial(fresh_write, side)
                                      for side in sides))
        yield Row("A ByteStream write of 100 MiB", "buildbox-casd", "MiB/s",
                  *rates, 1)
