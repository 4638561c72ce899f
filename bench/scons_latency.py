#!/usr/bin/env python3
"""How much faster SCons restores cached targets with many connections.

Usage: bench/scons_latency.py http://127.0.0.1:7070

A proxy on loopback delays every request to the server. Each round restores
the same targets with one connection and then with the default number, timing
the whole scons process. It exits 1 if the median ratio is below 5.
"""

import argparse
import contextlib
import http.client
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

GOAL = 5
TOOLPATH = Path(__file__).resolve().parent.parent / "integrations" / "scons"
SCONSTRUCT = """
env = Environment(tools=['cacheledger_scons'], toolpath=[{toolpath!r}])
for n in range({targets}):
    env.Command(f'out/{{n}}', [], f'echo {salt} {{n}} > $TARGET')
"""


class Proxy(ThreadingHTTPServer):
    request_queue_size = 256


@contextlib.contextmanager
def delaying_proxy(server: str, seconds: float) -> Iterator[str]:
    """Gives the URL of a proxy that holds each GET for `seconds`."""

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        # Or delayed ACKs would add latency that nobody asked for.
        disable_nagle_algorithm = True

        def handle(self) -> None:
            self.upstream = http.client.HTTPConnection(
                urlsplit(server).netloc, timeout=30)
            with contextlib.closing(self.upstream):
                super().handle()

        def do_GET(self) -> None:
            time.sleep(seconds)
            self.upstream.request("GET", self.path, None, dict(self.headers))
            answer = self.upstream.getresponse()
            body = answer.read()
            self.send_response(answer.status)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, format: str, *args: object) -> None:
            pass

    with Proxy(("127.0.0.1", 0), Handler) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{proxy.server_port}"
        finally:
            proxy.shutdown()


def build(project: Path, expected: str, *options: str) -> float:
    """The seconds that a clean build takes. It must report `expected`."""
    shutil.rmtree(project / "out", ignore_errors=True)
    (project / ".sconsign.dblite").unlink(missing_ok=True)
    start = time.monotonic()
    ran = subprocess.run(["scons", "-j2", *options], cwd=project, text=True,
                         capture_output=True, timeout=600)
    seconds = time.monotonic() - start
    if ran.returncode or expected not in ran.stdout:
        sys.exit(f"scons did not report '{expected}':\n"
                 f"{ran.stdout[-500:]}{ran.stderr}")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("server", help="an http:// server on loopback")
    parser.add_argument("--namespace", default="scons-bench")
    parser.add_argument("--targets", type=int, default=200)
    parser.add_argument("--latency-ms", type=float, default=50)
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    url = urlsplit(args.server)
    if (url.scheme != "http"
            or url.hostname not in ("127.0.0.1", "localhost", "::1")):
        parser.error("the server must be like http://127.0.0.1:7070")
    if args.targets < 1 or args.rounds < 1 or args.latency_ms < 0:
        parser.error("targets and rounds start at 1, and latency at 0")

    path = f"/bazel/{args.namespace}"
    ratios = []
    with tempfile.TemporaryDirectory() as folder, \
            delaying_proxy(args.server, args.latency_ms / 1000) as proxy:
        project = Path(folder)
        (project / "SConstruct").write_text(SCONSTRUCT.format(
            toolpath=str(TOOLPATH), targets=args.targets, salt=uuid.uuid4()))
        build(project, f" {args.targets} pushed",
              f"--remote-cache-url=http://{url.netloc}{path}",
              "--remote-cache-push-enabled")
        fetch = (f" {args.targets} fetched, 0 missed",
                 f"--remote-cache-url={proxy}{path}",
                 "--remote-cache-fetch-enabled")
        for _ in range(args.rounds):
            one = build(project, *fetch, "--remote-cache-connections=1")
            many = build(project, *fetch)
            ratios.append(one / many)
            print(f"one connection {one:.2f} s, default {many:.2f} s:"
                  f" {one / many:.1f}x (load {os.getloadavg()[0]:.1f})",
                  flush=True)
    median = statistics.median(ratios)
    print(f"median {median:.1f}x, from {min(ratios):.1f}x"
          f" to {max(ratios):.1f}x; the goal is {GOAL}x")
    sys.exit(0 if median >= GOAL else 1)


if __name__ == "__main__":
    main()
