"""Fetches and pushes whole tasks. It knows files and HTTP, and no nodes."""

import threading
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import NamedTuple, Optional

from . import outputs, record
from .health import Health
from .record import Output, Record
from .transport import Body, Transport

MAX_WAITING_PUSHES = 10_000

_JSON = "application/json"
# Below this size, sending a blob costs no more than asking whether to.
_ASK_FIRST_BYTES = 64 * 1024


class Entry(NamedTuple):
    """A task's key, and the path here of each name in its record."""

    key: str
    paths: Mapping[str, str]

    def __str__(self) -> str:
        return f"`{next(iter(self.paths.values()))}'"


class _Missing(Exception):
    """A blob left the cache after its record was read: an ordinary miss."""


class RemoteCache:
    """Safe to share. Trouble with the cache is a miss, never an exception."""

    def __init__(self, transport: Transport, health: Health,
                 connections: int) -> None:
        self._transport = transport
        self._health = health
        # SCons gives its workers stacks too small for TLS and nested JSON.
        self._fetchers = ThreadPoolExecutor(connections)
        # The build waits for fetches, so pushes leave them half the room.
        self._pushers = ThreadPoolExecutor(max(1, connections // 2))
        self._room = threading.Semaphore(MAX_WAITING_PUSHES)
        self._lock = threading.Lock()
        self._hits = self._misses = self._pushed = 0

    def fetch(self, entry: Entry, dry_run: bool) -> bool:
        """Writes all of the entry's files, or none. Says which."""
        hit = False
        if self._health.reachable:
            with self._health.watching(str(entry)):
                found = self._fetchers.submit(self._look_up, entry).result()
                if found:
                    hit = dry_run or self._restore(entry, found)
        with self._lock:
            self._hits += hit
            self._misses += not hit
        return hit

    def push(self, entry: Entry) -> None:
        """Hashes the files now, and sends them in the background.

        So a later command that edits one cannot change what the key means.
        """
        if not self._may_push():
            return
        built = {}
        for name, path in entry.paths.items():
            output = outputs.describe(path)
            if output is None:
                return
            built[name] = output
        self._room.acquire()
        self._pushers.submit(self._upload, entry, built).add_done_callback(
            self._uploaded)

    def close(self, abandon: bool) -> None:
        """Waits for every push, or with `abandon` for those under way."""
        try:
            self._pushers.shutdown(cancel_futures=abandon)
        finally:
            self._health.writable = False
            self._fetchers.shutdown()
            self._transport.close()

    def summary(self) -> str:
        return (f"{self._hits} fetched, {self._misses} missed,"
                f" {self._pushed} pushed")

    def _may_push(self) -> bool:
        return self._health.reachable and self._health.writable

    def _look_up(self, entry: Entry) -> Optional[Record]:
        if not self._health.reachable:
            return None
        path = f"/ac/{entry.key}"
        with self._transport.request("GET", path, accept=_JSON) as response:
            if response is None:
                return None
            body = response.read(record.MAX_BYTES + 1)
        return record.decode(body, entry.paths)

    def _restore(self, entry: Entry, found: Record) -> bool:
        try:
            with outputs.replacing(entry.paths) as staged:
                downloads = [
                    self._fetchers.submit(self._download, found[name], path)
                    for name, path in staged.items()]
                # No download may outlive the removal of the staged files.
                wait(downloads)
                for download in downloads:
                    download.result()
        except _Missing:
            return False
        return True

    def _download(self, output: Output, path: str) -> None:
        if not self._health.reachable:
            raise _Missing()
        with self._transport.request("GET", f"/cas/{output.csig}") as response:
            if response is None:
                raise _Missing()
            outputs.receive(response.read, output, path)

    def _upload(self, entry: Entry, built: Record) -> None:
        if not self._may_push():
            return
        with self._health.watching(str(entry)):
            for name, output in built.items():
                self._upload_blob(entry.paths[name], output)
            # The record goes last, so that it never names an absent blob.
            text = record.encode(built)
            self._put(f"/ac/{entry.key}",
                      Body(_JSON, len(text), lambda: [text]))
            with self._lock:
                self._pushed += 1

    def _upload_blob(self, source: str, output: Output) -> None:
        path = f"/cas/{output.csig}"
        if output.size >= _ASK_FIRST_BYTES:
            with self._transport.request("HEAD", path) as present:
                if present is not None:
                    return
        self._put(path, Body("application/octet-stream", output.size,
                             lambda: outputs.chunks(source, output)))

    def _put(self, path: str, body: Body) -> None:
        with self._transport.request("PUT", path, body):
            pass

    def _uploaded(self, push: Future[None]) -> None:
        self._room.release()
        if not push.cancelled():
            push.result()  # A bug raises here, and the executor logs it.
