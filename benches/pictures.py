"""Times the picture desk's engine: each size of a 24-megapixel file, and a job of 20,000 shots.

Run `CAMDROP=target/release/camdrop python3 benches/pictures.py NEF` on an idle machine, with Debian's
libjpeg-turbo-progs. NEF is a RAW file that holds a JPEG of 24 megapixels.
`benches/live` times the whole way to the screen.
"""

import ftplib
import io
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

CAMDROP = os.environ["CAMDROP"]
ROUNDS = 5
SHOTS = 20_000
LINK_BYTES_PER_SECOND = 40e6 / 8


@dataclass
class Server:
    pid: int
    port: int
    origin: str
    token: str

    def get(self, route: str) -> tuple[float, bytes]:
        request = urllib.request.Request(self.origin + route, headers={"Authorization": f"Bearer {self.token}"})
        started = time.perf_counter()
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
            body = reply.read()
        return time.perf_counter() - started, body

    def store(self, name: str, content: bytes) -> int:
        """Gives the record's id."""
        with ftplib.FTP() as client:
            client.connect("127.0.0.1", self.port)
            client.login("bench", "bench")
            client.storbinary(f"STOR {name}", io.BytesIO(content), 1 << 20)
        files = json.loads(self.get(f"/api/shots?name={name}")[1])["shots"][0]["files"]
        return int(next(file["record"] for file in files if file["name"] == name))

    def memory(self, field: str) -> str:
        lines = Path(f"/proc/{self.pid}/status").read_text().splitlines()
        return next(f"{int(line.split()[1]) / 1000:.0f} MB" for line in lines if line.startswith(field))


@contextmanager
def serve(journal: str = "") -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "settings.json").write_text('{"listen": "127.0.0.1:0", "passive_ports": "0"}')
        Path(folder, "bench.usr").write_text("password=bench\n")
        Path(folder, "journal.jsonl").write_text(journal)
        command = [CAMDROP, "--dir", folder, "--json", "serve", "--console", "127.0.0.1:0"]
        with Path(folder, "output").open("w") as output, subprocess.Popen(command, stdout=output) as process:
            try:
                while not (printed := Path(output.name).read_text()).endswith("\n") and process.poll() is None:
                    time.sleep(0.01)
                ready = json.loads(printed.splitlines()[0])
                origin, token = ready["console"].split("/#token=")
                yield Server(process.pid, ready["status"]["port"], origin, token)
            finally:
                process.kill()


def piped(content: bytes, *command: str | Path) -> bytes:
    return subprocess.run(command, input=content, stdout=subprocess.PIPE, check=True).stdout


def pictures(raw: Path) -> None:
    pixels = piped(piped(b"", CAMDROP, "preview", raw, "--size", "full"), "djpeg")
    jpeg = piped(pixels, "cjpeg", "-quality", "100", "-sample", "2x1")
    print("| File | Size | First time | From the cache | Bytes | First time, plus the bytes at 40 Mbit/s |")
    print("|---|---|---|---|---|---|")
    with serve() as server:
        for title, extension, content in [
            ("RAW with a preview", "NEF", raw.read_bytes()),
            ("JPEG without", "JPG", jpeg),
        ]:
            for size in ("screen", "tile"):
                # A different end makes each a new photo, of which the cache knows nothing.
                names = [f"{size}-{extension}-{number}.{extension}" for number in range(ROUNDS)]
                routes = [
                    f"/api/records/{server.store(name, content + name.encode())}/preview?size={size}" for name in names
                ]
                first, cached = (statistics.median(server.get(route)[0] for route in routes) for _ in range(2))
                length = len(server.get(routes[0])[1])
                cells = [
                    f"{title}, {len(content) / 1e6:.1f} MB",
                    size,
                    f"{first * 1000:.0f} ms",
                    f"{cached * 1000:.0f} ms",
                ]
                cells += [f"{length / 1000:.0f} kB", f"{(first + length / LINK_BYTES_PER_SECOND) * 1000:.0f} ms"]
                print("|", " | ".join(cells), "|")
        print(f"\nThe server's memory at its peak: {server.memory('VmHWM')}\n")


def journal_line(number: int, extension: str) -> str:
    name = f"DSC_{number:05}.{extension}"
    who = {"user": "bench", "host": f"Body {number % 3}", "address": "127.0.0.1", "job": "Final"}
    what = {"original": f"/{name}", "path": f"Images/Final/{name}", "size": 25_000_000}
    return json.dumps({"v": 1, "time": "2024-05-01T10:00:00+02:00", "outcome": "new", **who, **what}) + "\n"


def grid() -> None:
    print(f"| A page of 100 from {SHOTS:,} RAW+JPEG shots | Time |\n|---|---|")
    with serve("".join(journal_line(number, kind) for number in range(SHOTS) for kind in ("NEF", "JPG"))) as server:
        first, page = server.get("/api/shots?count=100")
        if json.loads(page)["total"] != SHOTS:
            sys.exit("the journal was not read as that many shots")
        print(f"| the first after a start | {first * 1000:.0f} ms |")
        for title, query in [("from the middle", "skip=10000"), ("by job", "job=final"), ("by name", "name=123")]:
            seconds = statistics.median(server.get(f"/api/shots?count=100&{query}")[0] for _ in range(ROUNDS))
            print(f"| {title} | {seconds * 1000:.1f} ms |")
        print(f"\nThe server's memory with that list: {server.memory('VmRSS')}")


if __name__ == "__main__":
    pictures(Path(sys.argv[1]))
    grid()
