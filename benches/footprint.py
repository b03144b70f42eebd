"""Memory, size and wake-ups."""

import contextlib
import ftplib
import json
import os
import subprocess
import time
from pathlib import Path

from servers import Running, output, wait_until

SESSIONS = 50
IDLE_SECONDS = 10


def figure(pids: list[int], file: str, label: str) -> int:
    lines = (line for pid in pids for line in Path(f"/proc/{pid}/{file}").read_text().splitlines())
    return sum(int(line.split()[1]) for line in lines if label in line)


def resident(pid: int) -> str:
    total, own = (figure([pid], "smaps_rollup", label) for label in ["Rss:", "Anonymous:"])
    return f"{total * 1.024 / 1000:.2f} MB, of which {own * 1.024 / 1000:.2f} MB is not file cache"


def wake_ups(pid: int) -> int:
    threads = [int(thread) for thread in os.listdir(f"/proc/{pid}/task")]
    before = figure(threads, "status", "ctxt_switches")
    time.sleep(IDLE_SECONDS)
    return figure(threads, "status", "ctxt_switches") - before


def per_session(server: Running) -> str:
    """By proportional set size, which counts once what a server's processes share."""
    with contextlib.ExitStack() as stack:
        sizes = []
        for count in [1, SESSIONS]:
            for _ in range(count):
                client = stack.enter_context(ftplib.FTP())
                client.connect("127.0.0.1", server.place.port)
                client.login("anonymous" if server.name == "vsftpd" else "bench", "bench")
            sizes.append(figure(server.family(), "smaps_rollup", "Pss:"))
    return f"{(sizes[1] - sizes[0]) * 1.024 / SESSIONS:.0f} kB"


def smallest_host(scratch: Path) -> list[list[str]]:
    output("cargo", "rustc", "-q", "--lib", "--crate-type=cdylib", "--profile=small", "--no-default-features")
    library = Path(os.environ["BENCH"]).parent / "small/libcamdrop.so"
    (scratch / "libcamdrop.so.1").symlink_to(library)
    output("cc", "-O2", "-Iinclude", "bindings/c/minimal.c", library, f"-Wl,-rpath,{scratch}", "-o", scratch / "host")
    (scratch / "hosted").mkdir()
    (scratch / "hosted/settings.json").write_text(json.dumps({"listen": "127.0.0.1:0"}))
    with subprocess.Popen([scratch / "host", scratch / "hosted"], stdout=subprocess.DEVNULL) as host:
        try:
            wait_until((scratch / "hosted/state/port").exists)
            time.sleep(1)
            memory = resident(host.pid)
        finally:
            host.kill()
    size = f"{library.stat().st_size / 1000:.0f} kB"
    return [["Idle memory, the smallest C host", memory], ["Stripped library, no default features", size]]


def measure(servers: list[Running], scratch: Path) -> list[list[str]]:
    rows = smallest_host(scratch)
    rows += [[f"Idle memory, {server.name}", resident(server.pid)] for server in servers]
    rows.append([f"Wake-ups in {IDLE_SECONDS} idle seconds, {servers[0].name}", str(wake_ups(servers[0].pid))])
    return rows + [[f"Each logged-in session, {server.name}", per_session(server)] for server in servers]
