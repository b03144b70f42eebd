"""Memory under a cap of 200 MB, and what 300 guests cost an upload.

Run `CAMDROP=target/release/camdrop PYTHONPATH=tests/system python3 benches/budget.py [PART ...]` on an idle Linux
machine. The parts are pictures, history and guests.
"""

import contextlib
import ctypes
import ftplib
import json
import multiprocessing
import os
import resource
import selectors
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from multiprocessing.synchronize import Event
from pathlib import Path

import history
from browsers import Browser, flat_jpeg, read_until

CAMDROP = os.environ["CAMDROP"]
PICTURES, GUESTS, ROUNDS = 1500, 300, 5
PHOTOS, PHOTO_BYTES, BYTES_PER_SECOND = 15, 10_000_000, 30e6


def total(statuses: list[Path], label: str) -> int:
    return sum(int(line.split()[1]) for status in statuses for line in status.read_text().splitlines() if label in line)


@dataclass
class Server:
    pid: int
    port: int
    owner: Browser
    shared_at: str

    def send(self, photos: dict[str, bytes], pace: float = float("inf")) -> float:
        """Gives the seconds. Like a camera, it cannot make up for the time that it waits for an answer."""
        with ftplib.FTP() as client:
            client.connect("127.0.0.1", self.port)
            client.login("bench", "bench")
            started = time.perf_counter()
            for name, content in photos.items():
                with client.transfercmd(f"STOR {name}") as data:
                    begun = time.perf_counter()
                    for offset in range(0, len(content), 1 << 18):
                        data.sendall(content[offset : offset + (1 << 18)])
                        time.sleep(max(0, begun + offset / pace - time.perf_counter()))
                client.voidresp()
            return time.perf_counter() - started

    def memory(self, label: str) -> str:
        return f"{total([Path(f'/proc/{self.pid}/status')], label) * 1.024 / 1000:.1f} MB"


@contextlib.contextmanager
def serve(folder: Path) -> Iterator[Server]:
    (folder / "settings.json").write_text('{"listen": "127.0.0.1:0", "passive_ports": "0"}')
    (folder / "bench.usr").write_text("password=bench")
    options = ["--json", "--console", "127.0.0.1:0", "--share", "127.0.0.1:0"]
    command = ["prlimit", "--data=200000000", CAMDROP, "--dir", str(folder), "serve", *options]
    with (folder / "out").open("w") as out, subprocess.Popen(command, stdout=out) as process:
        try:
            while not (printed := (folder / "out").read_text()).endswith("\n"):
                assert process.poll() is None
                time.sleep(0.05)
            ready = json.loads(printed.splitlines()[0])
            yield Server(process.pid, ready["status"]["port"], Browser(ready["console"]), ready["shared_at"])
        finally:
            process.kill()


def pictures(folder: Path) -> None:
    with serve(folder) as server:
        server.send({f"{seed}.JPG": flat_jpeg(6000, 4000, seed=seed) for seed in range(PICTURES)})
        pages = (json.loads(server.owner.ask(f"shots?skip={skip}&count=500")[1]) for skip in range(0, PICTURES, 500))
        routes = [f"records/{shot['picture']}/preview" for page in pages for shot in page["shots"]]
        with ThreadPoolExecutor(6) as pool:
            assert [status for status, _ in pool.map(server.owner.ask, routes)] == [200] * PICTURES
        time.sleep(15)
        print(
            f"{PICTURES} pictures: {server.memory('VmHWM')} at most, {server.memory('RssAnon')} of its own 15 s later"
        )
        threads = list(Path(f"/proc/{server.pid}/task").glob("*/status"))
        before = total(threads, "ctxt_switches")
        time.sleep(10)
        print(f"and then {total(threads, 'ctxt_switches') - before} wake-ups in 10 s")


def long_history(folder: Path) -> None:
    history.DAYS = 200
    history.write_journal(folder / "journal.jsonl")
    with serve(folder) as server:
        for route in ["recent?count=1", "cameras?job=Job%20199", "gaps?job=Job%20199", "gaps", "shots"]:
            print(f"200,000 shots, {route}: status {server.owner.ask(route)[0]}, {server.memory('VmHWM')} at most")
        time.sleep(15)
        print(f"{server.memory('RssAnon')} of its own 15 s later")
    # Not by `wait4`, whose figure includes this script's own memory from before the exec.
    with subprocess.Popen([CAMDROP, "--dir", folder, "shots"], stdout=subprocess.PIPE) as listing:
        peak = 0
        while listing.stdout and listing.stdout.read(4096):
            peak = max(peak, total([Path(f"/proc/{listing.pid}/status")], "VmHWM"))
    print(f"camdrop shots: {peak * 1.024 / 1000:.0f} MB at most")


def watch(guest: Browser, is_ready: Event, pictures_seen: "ctypes.Array[ctypes.c_int]") -> None:
    """Each guest follows the events, and fetches the newest picture whenever it is not fetching one already."""
    os.nice(19)
    selector, fetching = selectors.DefaultSelector(), set[int]()
    for number in range(GUESTS):
        read_until(page := guest.send("events?watching=true"), b"\r\n\r\n")
        selector.register(page, selectors.EVENT_READ, ("events", number, page))
    is_ready.set()
    while True:
        for key, _ in selector.select():
            kind, number, connection = key.data
            received = connection.recv(1 << 20)
            if kind == "events" and b'"picture":' in received and number not in fetching:
                record = json.loads(received.split(b'"picture":')[-1].split(b",")[0].split(b"}")[0])
                fetching.add(number)
                request = guest.send(f"records/{record}/preview")
                selector.register(request, selectors.EVENT_READ, ("picture", number, request))
            elif kind == "picture" and received.startswith(b"HTTP/1.1 200"):
                pictures_seen[number] += 1
            elif not received:
                selector.unregister(connection)
                connection.close()
                fetching.discard(number)


def guests(folder: Path) -> None:
    body = flat_jpeg(6000, 4000)[:-2]
    noise = os.urandom(PHOTO_BYTES).replace(b"\xff", b"\xfe")
    times: dict[bool, list[float]] = {False: [], True: []}
    with serve(folder) as server:
        guest, seen = server.owner.guest("party", server.shared_at), multiprocessing.RawArray(ctypes.c_int, GUESTS)
        for turn in range(2 * ROUNDS):
            is_ready, has_guests = multiprocessing.Event(), turn % 2 == 1
            crowd = multiprocessing.Process(target=watch, args=(guest, is_ready, seen))
            if has_guests:
                crowd.start()
                is_ready.wait()
            names = [f"DSC_{turn * PHOTOS + number + 1:04}.JPG" for number in range(PHOTOS)]
            photos = {name: body + noise + name.encode() + b"\xff\xd9" for name in names}
            times[has_guests].append(server.send(photos, BYTES_PER_SECOND))
            if has_guests:
                time.sleep(15)
                crowd.kill()
                time.sleep(12)
        peak = server.memory("VmHWM")
    alone, watched = (statistics.median(times[has_guests]) for has_guests in [False, True])
    print(f"30 MB/s: {alone:.2f} s alone, {watched:.2f} s with {GUESTS} guests: {watched / alone:.3f}×; {peak} at most")
    print(f"{GUESTS - list(seen).count(0)} guests saw a picture, and each saw {min(seen)} of {ROUNDS * PHOTOS} or more")


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    parts = {"pictures": pictures, "history": long_history, "guests": guests}
    for part in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[part](Path(scratch))
