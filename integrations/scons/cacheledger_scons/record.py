"""The action record of one task, and the key that it is stored under."""

import hashlib
import json
import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

# A change to the key or the record takes a new version, and so new keys.
VERSION = "cacheledger-scons/1"
MAX_BYTES = 4 * 1024 * 1024
PERMISSIONS = 0o777


class Damaged(Exception):
    """What the server gave is not what this task would have stored."""


class Output(NamedTuple):
    csig: str
    size: int
    mode: int


Record = Mapping[str, Output]


def key(platform: str, signatures: Mapping[str, str]) -> str:
    """`signatures` maps each target's name to its SCons build signature."""
    fields = [VERSION, platform, sorted(signatures.items())]
    return hashlib.sha256(_json(fields)).hexdigest()


def encode(record: Record) -> bytes:
    return _json({name: output._asdict() for name, output in record.items()})


def decode(body: bytes, names: Collection[str]) -> Record:
    """Raises Damaged unless `body` describes exactly the targets `names`."""
    if len(body) > MAX_BYTES:
        raise Damaged(f"its record is over {MAX_BYTES} bytes")
    try:
        fields = json.loads(body)
    except (ValueError, RecursionError):
        raise Damaged("its record is not JSON") from None
    if not isinstance(fields, dict) or fields.keys() != set(names):
        raise Damaged("its record does not name exactly the task's targets")
    return {name: _output(fields[name]) for name in names}


def _output(fields: object) -> Output:
    if isinstance(fields, dict):
        csig, size, mode = (fields.get(name) for name in Output._fields)
        if (isinstance(csig, str) and re.fullmatch("[0-9a-f]{64}", csig)
                and type(size) is int and size >= 0
                and type(mode) is int and mode >= 0):
            return Output(csig, size, mode & PERMISSIONS)
    raise Damaged("its record has a bad csig, size or mode")


def _json(value: object) -> bytes:
    return json.dumps(value, sort_keys=True, separators=(",", ":")).encode()
