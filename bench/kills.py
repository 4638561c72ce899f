"""One node under load must lose no write: killed, or on a full disk."""

import http.client
import os
import random
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Iterator

from servers import BUDGET, CACHELEDGER, TOKEN, Ledger

WRITERS = 8


def value_of(path: str) -> bytes:
    """One in four is a blob."""
    chance = random.Random(path)
    return chance.randbytes(chance.choice([100, 1000, 3000, 20_000]))


def write_until_refused(ledger: Ledger, name: str) -> list[str]:
    """Gives the paths of the writes that were acknowledged."""
    connection = http.client.HTTPConnection("127.0.0.1", ledger.port, 60)
    written: list[str] = []
    try:
        while len(written) < 100_000:
            path = f"/v1/ns/kills/value?part.key={name}-{len(written)}"
            connection.request("PUT", path, value_of(path), ledger.headers)
            answer = connection.getresponse()
            answer.read()
            if answer.status != 200:
                break
            written.append(path)
    except (OSError, http.client.HTTPException):
        pass
    return written


def check(ledger: Ledger, paths: list[str]) -> None:
    for path in paths:
        assert ledger.ok("GET", path) == value_of(path), path
    subprocess.run([CACHELEDGER, "verify", "--url", ledger.url, "--token",
                    TOKEN], check=True, capture_output=True)


def kills(folder: Path, count: int) -> Iterator[str]:
    ledger = Ledger(folder, *BUDGET)
    chance = random.Random(1)
    acknowledged: list[str] = []
    starts = []
    with ledger, ThreadPoolExecutor(WRITERS) as pool:
        for kill in range(count):
            writers = [pool.submit(write_until_refused, ledger, f"{kill}-{n}")
                       for n in range(WRITERS)]
            time.sleep(chance.uniform(0.5, 2))
            assert not any(writer.done() for writer in writers)
            ledger.process.kill()
            ledger.process.wait()
            for writer in writers:
                acknowledged += writer.result()
            starts.append(ledger.start())
        check(ledger, acknowledged)
    yield (f"After {count} kills, all {len(acknowledged):,} acknowledged "
           f"writes read back, and verify passed. A start took from "
           f"{min(starts):.1f} to {max(starts):.1f} s.")


def full_disk(folder: Path, count: int) -> Iterator[str]:
    """Something else fills a real file system, with no reserve set aside."""
    as_root = ["sudo"] if os.getuid() else []
    subprocess.check_call([*as_root, "mount", "-t", "tmpfs", "-o",
                           "size=512m", "tmpfs", str(folder)])
    ledger = Ledger(folder, settings="diskReserve: '0'")
    acknowledged: list[str] = []
    stops = 0
    try:
        with ledger, ThreadPoolExecutor(WRITERS) as pool:
            for turn in range(count):
                writers = [pool.submit(write_until_refused, ledger,
                                       f"{turn}-{n}") for n in range(WRITERS)]
                time.sleep(2)
                assert not any(writer.done() for writer in writers)
                subprocess.run(["cp", "/dev/zero", str(folder / "filler")],
                               capture_output=True)
                for writer in writers:
                    acknowledged += writer.result()
                time.sleep(5)
                (folder / "filler").unlink()
                if ledger.process.poll() is not None:
                    stops += 1
                    ledger.start()
                check(ledger, acknowledged)
    finally:
        subprocess.check_call([*as_root, "umount", str(folder)])
    yield (f"After {count} full disks, all {len(acknowledged):,} acknowledged "
           f"writes read back, and verify passed. The node stopped {stops} "
           "times, and started once there was room.")
