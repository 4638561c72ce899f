"""HTTP over a bounded set of kept-alive connections."""

import contextlib
import http.client
import queue
import ssl
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Optional

from .endpoint import Endpoint

CONNECT_SECONDS = 5
SILENCE_SECONDS = 30

_MAX_UNWANTED_BYTES = 64 * 1024
_HUNG_UP = (ConnectionError, ssl.SSLEOFError)


class Refused(Exception):
    """The server answered, with neither success nor a miss."""

    def __init__(self, method: str, status: int) -> None:
        phrase = http.client.responses.get(status, "")
        super().__init__(f"{method} got {status} {phrase}".strip())
        self.method = method
        self.status = status


class Body(NamedTuple):
    media_type: str
    size: int
    chunks: Callable[[], Iterable[bytes]]


class Transport:
    """Safe to share. A request waits while every connection is in use."""

    def __init__(self, endpoint: Endpoint, connections: int) -> None:
        self._endpoint = endpoint
        self._idle: queue.LifoQueue[http.client.HTTPConnection]
        self._idle = queue.LifoQueue()
        tls = ssl.create_default_context() if endpoint.tls else None
        for _ in range(connections):
            self._idle.put(
                http.client.HTTPSConnection(
                    endpoint.host, endpoint.port, timeout=CONNECT_SECONDS,
                    context=tls)
                if tls else http.client.HTTPConnection(
                    endpoint.host, endpoint.port, timeout=CONNECT_SECONDS))

    @contextlib.contextmanager
    def request(
        self, method: str, path: str, body: Optional[Body] = None,
        accept: str = "*/*",
    ) -> Iterator[Optional[http.client.HTTPResponse]]:
        """Gives the successful response, or None for a miss."""
        headers = {**self._endpoint.headers, "Accept": accept}
        if body:
            headers["Content-Type"] = body.media_type
            headers["Content-Length"] = str(body.size)
        connection = self._idle.get()

        def exchange() -> http.client.HTTPResponse:
            if connection.sock is None:
                connection.connect()
            assert connection.sock is not None
            connection.sock.settimeout(SILENCE_SECONDS)
            # A server may refuse a body and hang up; its answer says why.
            with contextlib.suppress(*_HUNG_UP):
                connection.request(method, self._endpoint.path + path,
                                   body.chunks() if body else None, headers)
            return connection.getresponse()

        reusable = False
        try:
            reused = connection.sock is not None
            try:
                response = exchange()
            except (*_HUNG_UP, http.client.ResponseNotReady):
                if not reused:
                    raise
                connection.close()  # It went stale while it was idle.
                response = exchange()
            with response:
                if 200 <= response.status < 300:
                    yield response
                elif response.status == 404 and method != "PUT":
                    yield None
                else:
                    raise Refused(method, response.status)
                response.read(_MAX_UNWANTED_BYTES)
                reusable = response.isclosed()
        finally:
            if not reusable:
                connection.close()
            self._idle.put(connection)

    def close(self) -> None:
        while not self._idle.empty():
            self._idle.get().close()
