"""What each failure means for the rest of the build. None of them fails it."""

import contextlib
import http.client
import socket
import threading
from collections.abc import Callable, Iterator

from .outputs import LocalFailure
from .record import Damaged
from .transport import Refused

MAX_FAILURES_IN_A_ROW = 3


class Health:
    """Warns once about each kind of trouble, and knows when to give up."""

    def __init__(self, server: str, warn: Callable[[str], None]) -> None:
        self.reachable = True
        self.writable = True
        self._server = server
        self._warn = warn
        self._lock = threading.Lock()
        self._warned: set[str] = set()
        self._failures = 0

    @contextlib.contextmanager
    def watching(self, target: str) -> Iterator[None]:
        """Ends the block quietly when the cache fails it."""
        try:
            yield
        except Damaged as error:
            self._once("damaged", f"ignored the entry for {target}: {error}")
        except LocalFailure as error:
            self._once("local", f"skipped {target}: {error}")
        except Refused as error:
            self._refused(target, error)
        except (OSError, http.client.HTTPException) as error:
            # Another try after a timeout would only stall the build again.
            self._failed(ascii(str(error))[1:-1] or type(error).__name__,
                         for_good=isinstance(error, socket.timeout))
        else:
            with self._lock:
                self._failures = 0

    def _refused(self, target: str, error: Refused) -> None:
        pushing = error.method != "GET"
        if error.status in (401, 403):
            self.writable = False
            if not pushing:
                self.reachable = False
            self._once("denied", f"{error}; check CACHELEDGER_TOKEN or the"
                                 " URL's password")
        elif pushing and error.status in (400, 404, 413, 507):
            self._once("refused", f"did not store {target}: {error}")
        else:
            self._failed(str(error), for_good=False)

    def _failed(self, why: str, for_good: bool) -> None:
        with self._lock:
            self._failures += 1
            if for_good or self._failures >= MAX_FAILURES_IN_A_ROW:
                self.reachable = False
        self._once("down", f"unavailable ({why}); building locally")

    def _once(self, kind: str, message: str) -> None:
        with self._lock:
            if kind not in self._warned:
                self._warned.add(kind)
                self._warn(f"remote cache {self._server}: {message}")
