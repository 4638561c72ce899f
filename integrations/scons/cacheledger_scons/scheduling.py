"""Gives SCons a worker for each connection, besides its -j build slots.

A CacheDir subclass would be asked about one target at a time, from inside a
build slot. So the tool stands in for SCons's Jobs class instead.
"""

import functools
import sys
import threading
from typing import Any, Optional

from SCons.Script.Main import BuildTask, progress_display

from . import flags
from .health import Health
from .remote import RemoteCache
from .task import Build, CachedTask
from .transport import Transport

try:
    from SCons.Taskmaster import Job
except ImportError:  # SCons 4.4
    from SCons import Job


class CachedJobs(Job.Jobs):  # type: ignore[misc]
    def __init__(self, num: int, taskmaster: Any) -> None:
        self._cache: Optional[RemoteCache] = None
        # Cleaning, -q and Configure checks use other kinds of task.
        if taskmaster.tasker is BuildTask and (settings := flags.settings()):
            self._cache = RemoteCache(
                Transport(settings.endpoint, settings.connections),
                Health(str(settings.endpoint), _warn), settings.connections)
            slots = threading.Semaphore(max(1, num))
            taskmaster.tasker = functools.partial(
                CachedTask, Build(settings, self._cache, slots))
            # A serial build may rely on its order, or change directory.
            if settings.fetch and num > 1:
                num += settings.connections
        super().__init__(num, taskmaster)

    def run(self, *arguments: Any, **keywords: Any) -> None:
        abandon = True
        try:
            super().run(*arguments, **keywords)
            abandon = self.were_interrupted()
        finally:
            if self._cache:
                self._cache.close(abandon)
        if self._cache:
            progress_display(f"scons: remote cache: {self._cache.summary()}.")


def install() -> None:
    Job.Jobs = CachedJobs


def _warn(message: str) -> None:
    # Not SCons.Warnings, which a script can turn into errors.
    sys.stderr.write(f"scons: warning: {message}\n")
