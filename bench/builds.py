"""Real builds in which every step is a hit, here and on nginx."""

import os
import subprocess
from functools import partial
from pathlib import Path
from typing import Iterator

from measure import Row, alternate, millis
from servers import BUDGET, Ledger, Nginx, Server

# Outputs of 1 to 64 KiB, which do not compress.
RULE = """
def _noise(ctx):
    out = ctx.actions.declare_file(ctx.label.name + ".out")
    command = "head -c %d /dev/urandom >%s" % (ctx.attr.bytes, out.path)
    ctx.actions.run_shell(outputs = [out], command = command)
    return DefaultInfo(files = depset([out]))
noise = rule(_noise, attrs = {"bytes": attr.int()})
"""


def run(folder: Path, *command: str, **variables: str) -> str:
    done = subprocess.run(
        command, cwd=folder, env={**os.environ, **variables}, text=True,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode:
        raise SystemExit(done.stdout[-2000:])
    return done.stdout


class Bazel:
    def __init__(self, folder: Path, steps: int) -> None:
        self.project, self.steps = folder / "workspace", steps
        self.work = f"A cached Bazel build of {steps:,} actions"
        self.project.mkdir()
        (self.project / "WORKSPACE").touch()
        (self.project / "noise.bzl").write_text(RULE)
        (self.project / "BUILD").write_text(
            "load(':noise.bzl', 'noise')\n"
            "[noise(name = 'n%d' % i, bytes = 1024 << i % 7)"
            f" for i in range({steps})]\n")
        self.call = partial(run, self.project, "bazel", "--nohome_rc",
                            f"--output_user_root={folder / 'bazel'}")

    def clean(self) -> None:
        self.call("clean")

    def build(self, server: Server) -> None:
        self.said = self.call(
            "build", "//:all", "--spawn_strategy=local", "--jobs=32",
            "--experimental_repository_disable_download",
            f"--remote_cache={server.url}/bazel/builds",
            "--remote_header=Authorization=" + server.headers["Authorization"])

    def all_hit(self) -> bool:
        return f" {self.steps} remote cache hit" in self.said


class Ccache:
    def __init__(self, folder: Path, steps: int) -> None:
        self.project, self.steps = folder / "sources", steps
        self.work = f"A cached ccache build of {steps:,} files"
        self.project.mkdir()
        for i in range(steps):
            text = os.urandom(1024 << i % 7).hex()
            (self.project / f"{i}.c").write_text(f'char text[] = "{text}";\n')
        (self.project / "Makefile").write_text(
            "all: $(patsubst %.c,%.o,$(wildcard *.c))\n"
            "%.o: %.c; @ccache gcc -c $<\n"
            "clean:; rm -rf *.o local\n")
        self.call = partial(run, self.project, CCACHE_DIR="local")

    def clean(self) -> None:
        self.call("make", "clean")

    def build(self, server: Server) -> None:
        token = server.headers["Authorization"].removeprefix("Bearer ")
        self.call("make", "-j4", CCACHE_REMOTE_STORAGE=(
            f"{server.url}/ccache/builds|bearer-token={token}"))

    def all_hit(self) -> bool:
        return (f"\ndirect_cache_hit\t{self.steps}\n"
                in self.call("ccache", "--print-stats"))


def cached_builds(folder: Path, rounds: int) -> Iterator[Row]:
    ledger, nginx = Ledger(folder / "ledger", *BUDGET), Nginx(folder / "nginx")
    bazel = Bazel(folder, 2000)
    tools: list[Bazel | Ccache] = [bazel, Ccache(folder, 1000)]

    def timed(tool: Bazel | Ccache, server: Server) -> list[float]:
        tool.clean()
        ledger.begin_job()
        took = millis(partial(tool.build, server))
        if not tool.all_hit():
            raise SystemExit(f"{tool.work} missed on {server.url}")
        return [took]

    with ledger, nginx:
        try:
            for tool in tools:
                for server in (ledger, nginx):
                    tool.clean()
                    tool.build(server)
                [times] = alternate(rounds, partial(timed, tool, ledger),
                                    partial(timed, tool, nginx))
                yield Row(tool.work, "the same on nginx", "ms", *times, 1,
                          at_least=False)
        finally:
            bazel.call("shutdown")
