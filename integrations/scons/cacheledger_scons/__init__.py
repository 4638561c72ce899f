"""An SCons tool that shares built files through a cacheledger server."""

from typing import Any

from . import flags, scheduling


def generate(env: Any, **defaults: object) -> None:
    """Turns the tool on for the whole build, whichever `env` loads it."""
    flags.declare()
    flags.set_defaults(defaults)
    scheduling.install()


def exists(env: Any) -> bool:
    return True
