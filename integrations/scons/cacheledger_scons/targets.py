"""Which of SCons's tasks can be cached, and under what key."""

import os
import platform
import sys
from collections.abc import Sequence
from typing import Any, Optional

from SCons.Node.FS import File

from . import record
from .remote import Entry

_PLATFORM = f"{sys.platform}/{platform.machine()}"


def entry_for(targets: Sequence[Any]) -> Optional[Entry]:
    """None when restoring `targets` would not stand in for building them."""
    if not all(map(_cacheable, targets)):
        return None
    nodes = {_name(node, index): node for index, node in enumerate(targets)}
    try:
        signatures = {
            name: node.get_cachedir_bsig() for name, node in nodes.items()}
    except OSError:
        return None  # An unreadable input is for the command to report.
    return Entry(record.key(_PLATFORM, signatures),
                 {name: node.get_abspath() for name, node in nodes.items()})


def in_cache_dir(targets: Sequence[Any]) -> bool:
    """Whether a local CacheDir, which is quicker, has all of them."""
    paths = (node.get_build_env().get_CacheDir().cachepath(node)[1]
             for node in targets)
    return all(path and os.path.exists(path) for path in paths)


def _cacheable(node: Any) -> bool:
    return (isinstance(node, File) and node.has_builder()
            and not (node.nocache or node.always_build or node.side_effects))


def _name(node: Any, index: int) -> str:
    # Servers refuse absolute paths. The signature still covers the real one.
    path: str = node.get_internal_path()
    if os.path.isabs(path) or path.startswith(os.pardir + os.sep):
        return f"#outside/{index}/{node.name}"
    return path.replace(os.sep, "/")
