"""Where the server is, and who is calling it."""

import base64
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Optional
from urllib.parse import SplitResult, quote, unquote, urlsplit

# The URL itself is left out, because it may hold a password.
_BAD_URL = ("--remote-cache-url must look like"
            " http[s]://[USER[:TOKEN]@]HOST[:PORT]/bazel/NAMESPACE,"
            " with any / ? # or @ in USER and TOKEN percent-encoded")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")


@dataclass(frozen=True)
class Endpoint:
    tls: bool
    host: str
    port: int
    path: str
    headers: Mapping[str, str] = field(repr=False)

    @staticmethod
    def parse(url: str, environ: Mapping[str, str]) -> "Endpoint":
        """Raises a ValueError that is safe to print."""
        try:
            parts = urlsplit(url.strip())
            port = parts.port
            host = (parts.hostname or "").encode("idna").decode()
            path = quote(parts.path.rstrip("/"), safe="/%")
        except ValueError:
            raise ValueError(_BAD_URL) from None
        if (parts.scheme not in ("http", "https")
                or not re.fullmatch(r"[\w.:%-]+", host)
                or parts.query or parts.fragment or "@" in parts.path):
            raise ValueError(_BAD_URL)
        tls = parts.scheme == "https"
        if port is None:
            port = 443 if tls else 80
        return Endpoint(tls, host, port, path, _headers(parts, environ))

    def __str__(self) -> str:
        scheme = "https" if self.tls else "http"
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{scheme}://{host}:{self.port}{self.path}"


def _headers(url: SplitResult, environ: Mapping[str, str]) -> dict[str, str]:
    def variable(name: str) -> str:
        return _header_value(name, environ.get(name))

    user = _header_value("the URL's user", unquote(url.username or ""))
    headers = {
        "X-Ledger-Writer": user or variable("CACHELEDGER_WRITER"),
        "X-Ledger-Run": variable("CACHELEDGER_RUN"),
    }
    if url.password:
        password = _header_value("the URL's password", unquote(url.password))
        pair = f"{user}:{password}".encode("latin-1")
        headers["Authorization"] = "Basic " + base64.b64encode(pair).decode()
    elif token := variable("CACHELEDGER_TOKEN"):
        headers["Authorization"] = "Bearer " + token
    return {name: value for name, value in headers.items() if value}


def _header_value(source: str, text: Optional[str]) -> str:
    text = (text or "").strip()
    if _CONTROL.search(text):
        raise ValueError(f"{source} holds a control character; remove it")
    # http.client sends Latin-1, so this puts UTF-8 on the wire.
    return text.encode(errors="replace").decode("latin-1")
