"""cacheledger and its peers, each as a process on a loopback port."""

import hashlib
import http.client
import json
import os
import socket
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# The built command itself, without the checkout's test for changed sources.
CACHELEDGER = str(ROOT / ".launcher/current/bin/cacheledger")
BUDGET = ("--max-disk", "64GiB")
TOKEN = "bench-token"
AUTHORIZATION = "Bearer " + TOKEN


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Server:
    """Started on entering a `with` block, and stopped on leaving it."""

    health = "/"
    headers = {"Authorization": AUTHORIZATION}

    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment: dict[str, str] = {}

    def command(self) -> list[str]:
        raise NotImplementedError

    def start(self) -> float:
        """Returns the seconds until it answered."""
        began = time.monotonic()
        with open(self.folder / "output", "ab") as output:
            self.process = subprocess.Popen(
                self.command(), stdout=output, stderr=output,
                env={**os.environ, **self.environment}, cwd=self.folder)
        self.connection = http.client.HTTPConnection("127.0.0.1", self.port)
        while self.process.poll() is None and time.monotonic() < began + 600:
            try:
                if self.answers():
                    return time.monotonic() - began
            except OSError:
                self.connection.close()
            time.sleep(0.1)
        self.process.kill()
        raise SystemExit((self.folder / "output").read_text()[-2000:])

    def answers(self) -> bool:
        return self.call("GET", self.health)[0] < 500

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()

    def call(self, method: str, path: str,
             body: bytes | None = None) -> tuple[int, bytes]:
        headers = {**self.headers, "Content-Type": "application/octet-stream"}
        try:
            self.connection.request(method, path, body, headers)
            answer = self.connection.getresponse()
        except (BrokenPipeError, ConnectionResetError):
            self.connection.close()  # It was idle for too long.
            self.connection.request(method, path, body, headers)
            answer = self.connection.getresponse()
        return answer.status, answer.read()

    def ok(self, method: str, path: str, body: bytes | None = None) -> bytes:
        status, answer = self.call(method, path, body)
        if status >= 300:
            raise SystemExit(f"{method} {path}: {status} {answer[:200]!r}")
        return answer

    def __enter__(self) -> None:
        self.start()

    def __exit__(self, *failure: object) -> None:
        self.stop()


class Ledger(Server):
    """As shipped: durable writes, a token checked, the access trail on."""

    health = "/readyz"

    def __init__(self, folder: Path, *flags: str, settings: str = "") -> None:
        super().__init__(folder)
        self.flags, self.settings = flags, settings

    def command(self) -> list[str]:
        digest = hashlib.sha256(TOKEN.encode()).hexdigest()
        (self.folder / "config.yaml").write_text(
            f"tokens: [{{name: bench, sha256: '{digest}',"
            " grants: {'*': admin}}]\n" + self.settings)
        return [CACHELEDGER, "serve", "--data", "data", "--config",
                "config.yaml", "--port", str(self.port), *self.flags]

    def begin_job(self) -> None:
        """From now on, calls come in a session with a run and four labels."""
        self.headers = Server.headers
        labels = {"runner": "runner-1", "repo": "acme/app",
                  "ref": "refs/heads/main", "commit": os.urandom(20).hex()}
        session = json.loads(self.ok(
            "POST", "/v1/sessions", json.dumps({"labels": labels}).encode()))
        self.headers = {"Authorization": "Bearer " + session["token"]}

    def memory(self, field: str = "VmRSS") -> int:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split(field + ":")[1].split()[0]) * 1024

    def peak_memory(self) -> int:
        return self.memory("VmHWM")

    def disk(self, pattern: str) -> int:
        return sum(file.stat().st_blocks * 512
                   for file in (self.folder / "data").glob(pattern)
                   if file.is_file())


class Broker(Server):
    """Apache Kafka, from the jars that cacheledger ships."""

    def command(self) -> list[str]:
        controller = f"127.0.0.1:{free_port()}"
        (self.folder / "settings").write_text("\n".join([
            "process.roles=broker,controller", "node.id=1", "log.dirs=log",
            f"controller.quorum.voters=1@{controller}",
            f"listeners=PLAINTEXT://127.0.0.1:{self.port},C://{controller}",
            "listener.security.protocol.map=PLAINTEXT:PLAINTEXT,C:PLAINTEXT",
            "controller.listener.names=C", "transaction.state.log.min.isr=1",
            "transaction.state.log.replication.factor=1",
            "offsets.topic.replication.factor=1"]))
        lib = ROOT / ".launcher/current/lib"
        java = ["java", "-Xmx512m", "-XX:+UseParallelGC", "-cp",
                f"{lib}/*:{lib}/server/*"]
        subprocess.run(
            [*java, "kafka.tools.StorageTool", "format", "-c", "settings",
             "-t", "A" * 21 + "g"],
            cwd=self.folder, check=True, capture_output=True)
        return [*java, "kafka.Kafka", "settings"]

    def answers(self) -> bool:
        socket.create_connection(("127.0.0.1", self.port)).close()
        return True


class Nginx(Server):
    """At its best: no access log, no authentication, no limit on reuse."""

    def command(self) -> list[str]:
        temporary = "".join(
            f"{kind}_temp_path temp; "
            for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (self.folder / "nginx.conf").write_text(f"""
            {"user root;" if os.getuid() == 0 else ""}
            daemon off; worker_processes auto; pid pid; events {{}}
            http {{
                access_log off; log_not_found off; sendfile on; tcp_nopush on;
                keepalive_requests 100000000; client_max_body_size 0;
                {temporary}
                server {{
                    listen 127.0.0.1:{self.port} reuseport; root files;
                    dav_methods PUT; create_full_put_path on;
                }}
            }}""")
        return ["/usr/sbin/nginx", "-p", str(self.folder), "-c", "nginx.conf",
                "-e", "errors"]


class Etcd(Server):
    health = "/health"
    headers = {}  # It refuses a token that it did not issue.

    def command(self) -> list[str]:
        peer = f"http://127.0.0.1:{free_port()}"
        return ["etcd", "--data-dir", "data", "--listen-client-urls", self.url,
                "--advertise-client-urls", self.url,
                "--listen-peer-urls", peer,
                "--initial-advertise-peer-urls", peer,
                "--initial-cluster", "default=" + peer]
