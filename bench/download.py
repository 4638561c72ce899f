"""A load of large answers. wrk reads 8 KiB at a time, and measures itself."""

import random
import selectors
import socket
import time

from servers import Server

CONNECTIONS = 64
LAST_CHUNK = b"\r\n0\r\n\r\n"


class Fetcher:
    """One connection. It checks each answer's status, length and key."""

    def __init__(self, server: Server, requests: list[bytes], size: int):
        self.socket = socket.create_connection(("127.0.0.1", server.port))
        self.requests, self.size = requests, size
        self.ask()

    def ask(self) -> None:
        self.key = random.randrange(len(self.requests))
        self.start = self.end = b""
        self.received = 0
        self.socket.send(self.requests[self.key])

    def read(self, buffer: memoryview) -> bool:
        """Returns whether that ended an answer."""
        count = self.socket.recv_into(buffer)
        if not count:
            raise SystemExit("the server closed a connection")
        if self.received < 1024:
            self.start += buffer[:min(count, 1024)]
        self.received += count
        if self.received < self.size:
            return False
        self.end += buffer[max(0, count - len(LAST_CHUNK)):count]
        head, body = self.start.split(b"\r\n\r\n", 1)
        if (not head.startswith(b"HTTP/1.1 200")
                or b"%032x" % self.key not in body[:48]):
            raise SystemExit(f"a wrong answer: {head!r}")
        if b"chunked" in head:
            return self.end.endswith(LAST_CHUNK)
        return self.received == len(head) + 4 + self.size


def rate(server: Server, path: str, keys: int, size: int,
         seconds: int) -> float:
    """GETs a second, of values of `size` bytes that start with their key."""
    headers = "".join(f"{k}: {v}\r\n" for k, v in server.headers.items())
    requests = [f"GET {path % key} HTTP/1.1\r\nHost: 127.0.0.1\r\n{headers}"
                "\r\n".encode() for key in range(keys)]
    fetchers = [Fetcher(server, requests, size) for _ in range(CONNECTIONS)]
    buffer = memoryview(bytearray(2 * size))
    answers = 0
    with selectors.DefaultSelector() as selector:
        for fetcher in fetchers:
            selector.register(fetcher.socket, selectors.EVENT_READ, fetcher)
        deadline = time.monotonic() + seconds
        while selector.get_map():
            events = selector.select(30)
            if not events:
                raise SystemExit("an answer was too short, or never came")
            for ready, _ in events:
                if not ready.data.read(buffer):
                    continue
                if time.monotonic() < deadline:
                    answers += 1
                    ready.data.ask()
                else:  # No answer is cut off, which a server may take badly.
                    selector.unregister(ready.fileobj)
                    ready.data.socket.close()
    return answers / seconds
