"""The four options, as SCons's command line and scripts see them."""

import functools
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Optional

from SCons.Errors import UserError
from SCons.Script import AddOption, GetOption, SetOption
from SCons.Script.SConsOptions import SConsValues

from .endpoint import Endpoint

DEFAULT_CONNECTIONS = 20
MAX_CONNECTIONS = 256

_PREFIX = "remote_cache_"
_NAMES = ("url", "fetch_enabled", "push_enabled", "connections")


@dataclass(frozen=True)
class Settings:
    endpoint: Endpoint
    fetch: bool
    push: bool
    connections: int


@functools.cache
def declare() -> None:
    """Adds the options once, however many environments load the tool."""
    AddOption("--remote-cache-url", metavar="URL",
              help="The remote cache, like http://HOST:7070/bazel/NAMESPACE.")
    AddOption("--remote-cache-fetch-enabled", action="store_true",
              default=False, help="Fetch targets from the remote cache.")
    AddOption("--remote-cache-push-enabled", action="store_true",
              default=False, help="Push built targets to the remote cache.")
    AddOption("--remote-cache-connections", metavar="N", type="int",
              default=DEFAULT_CONNECTIONS,
              help="Open at most N connections to the remote cache"
                   f" ({DEFAULT_CONNECTIONS}).")
    SConsValues.settable.extend(_PREFIX + name for name in _NAMES)


def set_defaults(defaults: Mapping[str, object]) -> None:
    """Applies the tool's keyword arguments. The command line beats them."""
    for name, value in defaults.items():
        if name not in _NAMES:
            raise UserError(f"cacheledger_scons has no argument '{name}';"
                            f" it takes {', '.join(_NAMES)}")
        SetOption(_PREFIX + name, value)


def settings() -> Optional[Settings]:
    """What this build may do, or None when it leaves the cache alone."""
    if GetOption("cache_disable"):
        return None
    fetch = _switch("fetch_enabled")
    push = (_switch("push_enabled")
            and not GetOption("cache_readonly") and not GetOption("no_exec"))
    if not fetch and not push:
        return None
    url = GetOption(_PREFIX + "url")
    if not url:
        raise UserError("the remote cache is enabled but has no address;"
                        " add --remote-cache-url=URL")
    try:
        endpoint = Endpoint.parse(str(url), os.environ)
    except ValueError as error:
        raise UserError(str(error)) from None
    return Settings(endpoint, fetch, push, _connections())


def _switch(name: str) -> bool:
    # Scripts pass on text from ARGUMENTS or os.environ, where "0" means no.
    value = GetOption(_PREFIX + name)
    word = str(value).strip().lower()
    if word in ("true", "yes", "on", "1"):
        return True
    if word in ("false", "no", "off", "0", "none", ""):
        return False
    raise UserError(f"{_PREFIX}{name} must be True or False, not {value!r}")


def _connections() -> int:
    value = GetOption(_PREFIX + "connections")
    text = str(value).strip()
    if not text.isdecimal() or not 1 <= int(text) <= MAX_CONNECTIONS:
        raise UserError("--remote-cache-connections must be from 1 to"
                        f" {MAX_CONNECTIONS}, not {value!r}")
    return int(text)
