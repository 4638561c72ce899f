"""A build task that asks the remote cache before it takes a build slot."""

import sys
import threading
from dataclasses import dataclass
from typing import Any

import SCons.Action
import SCons.Node
from SCons.Script.Main import BuildTask

from . import targets
from .flags import Settings
from .remote import RemoteCache


@dataclass
class Build:
    """What the tasks of one build share."""

    settings: Settings
    cache: RemoteCache
    slots: threading.Semaphore
    failed: bool = False


class CachedTask(BuildTask):  # type: ignore[misc]
    def __init__(self, build: Build, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._build = build
        self._fetched = False
        self._dropped = False

    def execute(self) -> None:
        """Runs on a worker thread."""
        settings, cache = self._build.settings, self._build.cache
        entry = targets.entry_for(self.targets)
        if (entry and settings.fetch and not self._stopping()
                and not targets.in_cache_dir(self.targets)
                and cache.fetch(entry, dry_run=self.options.no_exec)):
            self._mark_fetched()
            return
        self._run_in_a_slot()
        if (entry and settings.push and not self._dropped
                and (self.options.cache_force or not self.targets[0].cached)):
            cache.push(entry)

    def executed(self) -> None:
        """Never runs alongside the scheduler's other work."""
        if self._dropped:
            self.fail_continue()  # SCons must not record it as built.
            return
        if self._fetched and not self.options.no_exec:
            for node in self.targets:
                node.push_to_cache()  # To the local CacheDir, if any.
        if (self._build.settings.push and self.options.cache_force
                and self.targets[0].get_state() == SCons.Node.up_to_date
                and (entry := targets.entry_for(self.targets))):
            self._build.cache.push(entry)
        super().executed()

    def _run_in_a_slot(self) -> None:
        with self._build.slots:
            # Without the extra workers, this task would not have started.
            if self._stopping():
                self._dropped = True
                return
            try:
                super().execute()
            except BaseException:
                # The scheduler hears of it only after the slot is free.
                if not (self.options.keep_going or self.options.ignore_errors):
                    self._build.failed = True
                raise

    def _stopping(self) -> bool:
        stopped: bool = self.tm.next_candidate == self.tm.no_next_candidate
        return stopped or self._build.failed

    def _mark_fetched(self) -> None:
        self._fetched = True
        for node in self.targets:
            node.cached = 1
        if self.options.cache_show:
            self.targets[0].build(presub=0, execute=0)
        elif SCons.Action.print_actions:
            sys.stdout.write("".join(
                f"Retrieved `{node.get_internal_path()}' from remote cache\n"
                for node in self.targets))
