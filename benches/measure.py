"""Runs the loads, interleaved, and prints Markdown tables. Start it through `benches/run`."""

import argparse
import contextlib
import itertools
import os
import random
import shutil
import statistics
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import footprint
import history
from servers import BENCH, PEER_NAMES, Running, output, start

KIB, MIB = 1 << 10, 1 << 20
OFF, ON = "camdrop, sync off", "camdrop"
TAGS = (f"t{number}" for number in itertools.count())


@dataclass(frozen=True)
class Load:
    title: str
    cameras: int
    files: int
    size: int
    mode: str = "ftp"
    resends: bool = False
    # Files that are in the folder beforehand.
    archive: int = 0
    # Bytes a second, or 0 for as fast as loopback goes.
    pace: int = 0


@dataclass(frozen=True)
class Sample:
    wall: float
    cpu: float
    wait: float


Results = dict[str, list[Sample]]

PACED = [
    Load("100 × 3 MiB at 112 MB/s", 1, 100, 3 * MIB, pace=112_000_000),
    Load("12 × 25 MiB at 112 MB/s", 1, 12, 25 * MIB, pace=112_000_000),
    Load("4 × 25 MiB at 30 MB/s", 1, 4, 25 * MIB, pace=30_000_000),
]
SPEED = [
    Load("1 camera, 40 × 25 MiB", 1, 40, 25 * MIB),
    Load("1 × 1 GiB", 1, 1, 1024 * MIB),
    Load("16 cameras, 10 × 8 MiB", 16, 10, 8 * MIB),
    Load("1 camera, 2,000 × 100 KiB", 1, 2000, 100 * KIB),
    Load("200 cameras, 5 × 1 MiB", 200, 5, MIB),
]
EXTRAS = [
    Load("FTPS, 40 × 25 MiB", 1, 40, 25 * MIB, "ftps"),
    Load("A login for each of 100 × 1 MiB", 1, 100, MIB, "relogin"),
    Load("Resending 20 × 25 MiB", 1, 20, 25 * MIB, resends=True),
]
GROWTH = [
    (Load("2,000 files", 1, 2000, 10 * KIB), Load("20,000", 1, 20_000, 10 * KIB)),
    (Load("200 sessions", 200, 5, 100 * KIB), Load("2,000", 2000, 5, 100 * KIB)),
    (
        Load("2,000 files into a folder of 10,000", 1, 2000, 10 * KIB, archive=10_000),
        Load("100,000", 1, 2000, 10 * KIB, archive=100_000),
    ),
    (Load("100 different files of one name", 1, 100, 10 * KIB, "clash"), Load("1,000", 1, 1000, 10 * KIB, "clash")),
]


def sample(server: Running, load: Load) -> Sample:
    mode = "bare" if server.name.startswith("floor") else load.mode
    user = "anonymous" if server.name == "vsftpd" else "bench"
    shape = [str(load.cameras), str(load.files), str(load.size), next(TAGS)]
    folder = server.place.home / "in"
    if load.mode == "clash":
        folder.rename(folder.with_name(shape[-1]))
    for _ in range(2 if load.resends else 1):
        os.sync()
        before = server.cpu_seconds()
        client: list[str | Path] = ["env", f"BYTES_PER_SECOND={load.pace}", BENCH / "load", "send"]
        wall, wait = map(float, output(*client, mode, str(server.place.port), user, *shape).split())
    cpu = server.cpu_seconds() - before
    if load.mode == "clash":
        # Each file begins with the name that it would have had.
        for stored in list(folder.iterdir()):
            stored.rename(folder / stored.read_bytes().split(b"\0")[0].decode())
    output(BENCH / "load", "check", folder, *shape)
    return Sample(wall, cpu, wait)


@dataclass
class Bench:
    scratch: Path
    rounds: int

    @contextlib.contextmanager
    def servers(self, names: Sequence[str]) -> Iterator[list[Running]]:
        with contextlib.ExitStack() as stack:
            folders = (self.scratch / next(TAGS) for _ in names)
            certificate = self.scratch / "certificate.pem"
            yield [stack.enter_context(start(name, next(folders), certificate)) for name in names]

    def measure(self, load: Load, names: Sequence[str]) -> Results:
        """The first round only warms up. The order is shuffled: a server inherits the memory of the one before."""
        results: Results = {name: [] for name in names}
        with self.servers(names) as servers:
            for server, number in itertools.product(servers, range(load.archive)):
                (server.place.home / "in" / f"IMG_{number:06}.JPG").touch()
            for _ in range(self.rounds + 1):
                for server in random.sample(servers, len(servers)):
                    results[server.name].append(sample(server, load))
        return {name: samples[1:] for name, samples in results.items()}


def median(samples: list[Sample], figure: str = "wall") -> float:
    return statistics.median(float(getattr(sample, figure)) for sample in samples)


def spread(samples: list[Sample], figure: str = "wall") -> str:
    values = [getattr(sample, figure) for sample in samples]
    return f"{median(samples, figure):.2f} ±{(max(values) - min(values)) / 2:.2f}"


def lead(results: Results, figure: str = "wall") -> str:
    best_peer = min(median(results[name], figure) for name in PEER_NAMES)
    return f"{best_peer / max(median(results[OFF], figure), 0.01):.2f}×"


def table(title: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(f"\n{title}\n")
    for row in [headings, ["---"] * len(headings), *rows]:
        print("| " + " | ".join(row) + " |", flush=True)


def paced(bench: Bench) -> None:
    rows = []
    for load in PACED:
        results = bench.measure(load, ["pure-ftpd", ON])
        waits = [f"{median(samples, 'wait') * 1000:.1f}" for samples in results.values()]
        ratio = median(results[ON]) / median(results["pure-ftpd"])
        rows.append([load.title, *map(spread, results.values()), f"{ratio:.3f}×", " and ".join(waits)])
    headings = ["Work", "pure-ftpd, no sync", f"{ON}, sync on", "time against pure-ftpd", "ms from last byte to answer"]
    table("Seconds at a camera's pace", headings, rows)


def long_history(bench: Bench) -> None:
    table(
        "Seconds, with a history of a million lines", ["Work", "measured"], history.measure(bench.scratch, bench.rounds)
    )


def speed(bench: Bench) -> None:
    unsynced = [*PEER_NAMES, "floor, no sync", OFF]
    measured = {load.title: bench.measure(load, [*unsynced, "floor", ON]) for load in SPEED}

    def rows(cells: Callable[[Results], list[str]]) -> list[list[str]]:
        return [[title, *cells(results)] for title, results in measured.items()]

    def synced(results: Results) -> list[str]:
        ratio = median(results[ON]) / median(results["floor"])
        return [spread(results["floor"]), spread(results[ON]), f"{ratio:.2f}×"]

    table("Seconds with sync on", ["Work", "floor", ON, "time against the floor"], rows(synced))
    for title, figure, names in [("Seconds", "wall", unsynced), ("Server CPU seconds", "cpu", [*unsynced, ON])]:
        body = [
            [work, *(spread(of[name], figure) for name in names), lead(of, figure)] for work, of in measured.items()
        ]
        table(title, ["Work", *names, "best peer ÷ camdrop, sync off"], body)
    waits = rows(lambda results: [f"{median(samples, 'wait') * 1000:.1f}" for samples in results.values()])
    table("Milliseconds from the last byte to the answer", ["Work", *unsynced, "floor", ON], waits)


def extras(bench: Bench) -> None:
    names = [*PEER_NAMES, OFF, ON]
    measured = {load.title: bench.measure(load, names) for load in EXTRAS}
    rows = [[title, *map(spread, results.values()), lead(results)] for title, results in measured.items()]
    table("Seconds", ["Work", *names, "best peer ÷ camdrop, sync off"], rows)


def growth(bench: Bench) -> None:
    rows = []
    for small, large in GROWTH:
        once, tenfold = (median(bench.measure(load, [OFF])[OFF]) for load in [small, large])
        rows.append([f"{small.title}, then {large.title}", f"{once:.3f}", f"{tenfold:.3f}", f"{tenfold / once:.1f}×"])
    table("Seconds with sync off, at ten times the size", ["Work", "once", "tenfold", "growth"], rows)


def memory(bench: Bench) -> None:
    with bench.servers([ON, "pure-ftpd", "vsftpd"]) as servers:
        table("Footprint", ["", "measured"], footprint.measure(servers, bench.scratch))


def main() -> None:
    parts = {
        "paced": paced,
        "speed": speed,
        "extras": extras,
        "growth": growth,
        "history": long_history,
        "footprint": memory,
    }
    parser = argparse.ArgumentParser(prog="benches/run")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    arguments = parser.parse_args()
    # The peers drop to an account that cannot enter a checkout, and /tmp may be memory.
    scratch = Path(tempfile.mkdtemp(prefix="camdrop-bench-", dir="/var/tmp"))
    try:
        scratch.chmod(0o755)
        both = scratch / "certificate.pem"
        output("openssl", "genrsa", "-out", both, "2048")
        both.write_text(both.read_text() + output("openssl", "req", "-x509", "-subj", "/CN=localhost", "-key", both))
        for part in arguments.parts or parts:
            parts[part](Bench(scratch, arguments.rounds))
    finally:
        shutil.rmtree(scratch)


if __name__ == "__main__":
    main()
