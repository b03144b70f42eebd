"""What a long queue costs an upload, and the server's memory: `CAMDROP=PROGRAM python3 benches/outbox.py [WAITING]`.

Three servers take turns, so that a busy machine slows them alike: one without a mirror, one whose paused mirror starts
with nothing waiting, and one for whose mirror WAITING photos (100,000) were uploaded before.
"""

import contextlib
import ftplib
import io
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CAMDROP = os.environ["CAMDROP"]
TIMED_UPLOADS = 300
TIMED_BYTES = 1_000_000


def command(folder: Path, *arguments: str) -> str:
    return subprocess.run([CAMDROP, "--dir", folder, *arguments], check=True, capture_output=True, text=True).stdout


def prepare(folder: Path, has_mirror: bool) -> Path:
    command(folder, "user", "add", "bench", "--password", "bench")
    for key, value in [("listen", "127.0.0.1:0"), ("passive_ports", "0")]:
        command(folder, "config", "set", key, value)
    if has_mirror:
        command(folder, "config", "set", "mirror", "Mirror")
        command(folder, "destination", "pause", "mirror")
    return folder


@contextlib.contextmanager
def serving(folder: Path) -> Iterator[int]:
    (folder / "state/port").unlink(missing_ok=True)
    serve: list[str | Path] = [CAMDROP, "--dir", folder, "serve", "--console", "127.0.0.1:0"]
    with subprocess.Popen(serve, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            while subprocess.run([CAMDROP, "--dir", folder, "status"], capture_output=True).returncode:
                if server.poll() is not None:
                    sys.exit(f"the server in {folder} did not start")
            yield server.pid
        finally:
            server.terminate()


def login(folder: Path) -> ftplib.FTP:
    client = ftplib.FTP()
    client.connect("127.0.0.1", json.loads(command(folder, "status", "--json"))["port"])
    client.login("bench", "bench")
    return client


def pile_up(folder: Path, waiting: int) -> None:
    def send(frames: range) -> None:
        with login(folder) as client:
            for frame in frames:
                client.storbinary(f"STOR {frame // 5000}/DSC_{frame % 5000:04}.JPG", io.BytesIO(b"%d" % frame))

    command(folder, "config", "set", "sync", "false")
    with serving(folder), ThreadPoolExecutor(2) as pool:
        list(pool.map(send, [range(waiting // 2), range(waiting // 2, waiting)]))
    command(folder, "config", "unset", "sync")
    os.sync()


def peak_megabytes(pid: int) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM:")) * 1.024 / 1000


def main(waiting: int) -> None:
    with tempfile.TemporaryDirectory() as scratch, contextlib.ExitStack() as stack:
        names = ["no mirror", "nothing waiting", f"{waiting:,} waiting"]
        folders = [prepare(Path(scratch, str(index)), index > 0) for index in range(3)]
        pile_up(folders[2], waiting)
        pids = [stack.enter_context(serving(folder)) for folder in folders[:2]]
        started = time.perf_counter()
        pids.append(stack.enter_context(serving(folders[2])))
        while json.loads(command(folders[2], "status", "--json"))["mirror_waiting"] < waiting:
            pass
        print(f"Counting the queue after a start, in the background: {time.perf_counter() - started:.1f} s\n")
        clients = [stack.enter_context(login(folder)) for folder in folders]
        times: list[list[float]] = [[] for _ in clients]
        for frame in range(TIMED_UPLOADS):
            content = os.urandom(TIMED_BYTES)
            for client, taken in zip(clients, times, strict=True):
                started = time.perf_counter()
                client.storbinary(f"STOR timed/DSC_{frame:04}.NEF", io.BytesIO(content), TIMED_BYTES)
                taken.append((time.perf_counter() - started) * 1000)
        print("| Server | Median upload of 1 MB | The first | Slowest other | Peak memory |\n|---|---|---|---|---|")
        for name, (first, *rest), pid in zip(names, times, pids, strict=True):
            figures = f"{statistics.median(rest):.1f} ms | {first:.0f} ms | {max(rest):.0f} ms"
            print(f"| {name} | {figures} | {peak_megabytes(pid):.1f} MB |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
