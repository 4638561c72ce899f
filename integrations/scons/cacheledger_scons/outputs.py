"""Target files on disk: describing them, sending them and replacing them."""

import contextlib
import hashlib
import os
import stat
import uuid
from collections.abc import Callable, Iterator, Mapping
from typing import Optional

from .record import PERMISSIONS, Damaged, Output

_CHUNK = 256 * 1024


class LocalFailure(Exception):
    """A file here could not be read or written. The server is not at fault."""


@contextlib.contextmanager
def _locally() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise LocalFailure(str(error)) from error


def describe(path: str) -> Optional[Output]:
    """None for a link, a folder, or a file that is missing or unreadable."""
    digest, size = hashlib.sha256(), 0
    try:
        mode = os.lstat(path).st_mode
        if not stat.S_ISREG(mode):
            return None
        with open(path, "rb") as file:
            while chunk := file.read(_CHUNK):
                digest.update(chunk)
                size += len(chunk)
    except OSError:
        return None
    return Output(digest.hexdigest(), size, mode & PERMISSIONS)


def chunks(path: str, output: Output) -> Iterator[bytes]:
    """The file's bytes. If it has changed, the last chunk never comes."""
    digest, left = hashlib.sha256(), output.size
    with _locally(), open(path, "rb") as file:
        while left:
            chunk = file.read(min(_CHUNK, left))
            digest.update(chunk)
            left -= len(chunk)
            if not chunk or (not left and digest.hexdigest() != output.csig):
                raise LocalFailure(f"{path} changed after it was built")
            yield chunk


def receive(read: Callable[[int], bytes], output: Output, path: str) -> None:
    """Fills the file at `path`, and raises Damaged unless it is `output`."""
    digest, size = hashlib.sha256(), 0
    with _locally():
        file = open(path, "wb")
    try:
        while size <= output.size and (chunk := read(_CHUNK)):
            digest.update(chunk)
            size += len(chunk)
            with _locally():
                file.write(chunk)
    finally:
        with _locally():
            file.close()
    if (digest.hexdigest(), size) != (output.csig, output.size):
        raise Damaged("a file does not match its hash and size")
    with _locally():
        os.chmod(path, output.mode)


@contextlib.contextmanager
def replacing(paths: Mapping[str, str]) -> Iterator[Mapping[str, str]]:
    """Gives a temporary path for each name in `paths`.

    They become the targets if the block ends normally. After any failure,
    nothing that was fetched remains.
    """
    staged = {
        name: os.path.join(os.path.dirname(path), f".fetch-{uuid.uuid4().hex}")
        for name, path in paths.items()}
    leftovers = list(staged.values())
    try:
        yield staged
        with _locally():
            for name, path in paths.items():
                os.replace(staged[name], path)
                leftovers.append(path)
        leftovers.clear()
    finally:
        for path in leftovers:
            with contextlib.suppress(OSError):
                os.unlink(path)
