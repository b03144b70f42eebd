"""Memory, size and wake-ups."""

import contextlib
import ftplib
import json
import os
import subprocess
import time
from pathlib import Path

from servers import BENCH, Running, output, wait_until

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


def idle_host(folder: Path, linking: list[str | Path]) -> str:
    folder.mkdir()
    output("cc", "-O2", "-Iinclude", "bindings/c/minimal.c", *linking, "-o", folder / "host")
    (folder / "settings.json").write_text(json.dumps({"listen": "127.0.0.1:0"}))
    with subprocess.Popen([folder / "host", folder], stdout=subprocess.DEVNULL) as host:
        try:
            wait_until((folder / "state/port").exists)
            time.sleep(1)
            return resident(host.pid)
        finally:
            host.kill()


def small_engine(scratch: Path) -> list[list[str]]:
    options = ["--release", "--lib", "--no-default-features", "--crate-type=cdylib,staticlib"]
    output("cargo", "rustc", "--quiet", *options, "--target-dir", BENCH / "small")
    shared, static = (BENCH / "small/release" / name for name in ["libcamdrop.so", "libcamdrop.a"])
    (scratch / "libcamdrop.so.1").symlink_to(shared)
    return [
        ["Stripped shared library, no default features", f"{shared.stat().st_size / 1000:.0f} kB"],
        ["Idle memory, the smallest C host", idle_host(scratch / "shared", [shared, f"-Wl,-rpath,{scratch}"])],
        ["The same, linked with -static", idle_host(scratch / "static", [static, "-static", "-Wl,--gc-sections"])],
    ]


def measure(servers: list[Running], scratch: Path) -> list[list[str]]:
    rows = small_engine(scratch)
    rows += [[f"Idle memory, {server.name}", resident(server.pid)] for server in servers]
    rows.append([f"Wake-ups in {IDLE_SECONDS} idle seconds, {servers[0].name}", str(wake_ups(servers[0].pid))])
    return rows + [[f"Each logged-in session, {server.name}", per_session(server)] for server in servers]
