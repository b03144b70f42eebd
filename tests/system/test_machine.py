"""What `camdrop serve` does to the machine around it."""

import os
import re
import signal
from pathlib import Path

from harness import run, store, wait_until

CONSOLE = ("--console", "127.0.0.1:0")


def test_nothing_is_made_outside_the_server_folder(server, scratch):
    trace = scratch / "trace"
    server.configure(jane="home=\nlog=true", mirror="Mirror")
    server.start(CONSOLE, wrapper=["strace", "-ff", "-z", "-y", "-e", "trace=%file", "-o", trace])
    url = f"ftp://jane:pw@127.0.0.1:{server.port}/x.jpg"
    try:
        run("curl", "-sS", "--ssl-reqd", "--insecure", "-T", __file__, url)
        wait_until("the photo is mirrored", (server.folder / "Mirror/x.jpg").exists)
    finally:
        server.command("shutdown")
    assert server.process.wait(60) == 0
    calls = [line for file in scratch.glob("trace.*") for line in file.read_text().splitlines()]
    making = [
        call for call in calls if re.match(r"mkdir|mknod|rename|link|symlink|creat|open.*O_(CREAT|TMPFILE)", call)
    ]
    # A name is absolute, or follows the folder that it is relative to.
    names = [name for call in making for name in re.findall(r'(?:<([^>]*)>, )?"([^"]*)"', call)]
    made = {Path(folder, name) for folder, name in names}
    assert {path for path in made if not path.is_relative_to(server.folder)} == set()
    tops = {path.relative_to(server.folder).parts[0] for path in made}
    assert tops >= {"Images", "Mirror", "jane.log", "journal.jsonl", "state", "tls"}


def test_it_is_kept_awake_only_while_it_listens(server, scratch):
    held = scratch / "held"
    stand_in = scratch / "systemd-inhibit"
    stand_in.write_text(f'#!/bin/sh\necho "$1" >{held}\ncat\nrm {held}\n')
    stand_in.chmod(0o755)
    as_under_systemd = 'mount -t tmpfs none /run && mkdir -p /run/systemd/system && exec "$@"'
    server.configure().start(
        CONSOLE,
        wrapper=["unshare", "--mount", "sh", "-c", as_under_systemd, "sh"],
        env={**os.environ, "PATH": f"{scratch}:{os.environ['PATH']}"},
    )
    for let_go in [lambda: server.command("stop"), server.kill]:
        server.command("start")
        wait_until("sleep is held off", lambda: held.exists() and held.read_text() == "--what=idle\n")
        let_go()
        wait_until("the machine may sleep", lambda: not held.exists())


def test_a_hook_is_not_blamed_where_children_are_reaped_by_the_system(server):
    server.configure(on_stored=["touch", "ran"])
    server.start(preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
    with server.login() as client:
        assert store(client, "x.jpg", b"photo") == 226
    server.process.terminate()
    assert server.process.wait(60) == 0
    assert (server.folder / "ran").exists()
    assert [event["warning"] for event in server.events("warning") if event["warning"]["kind"] == "hook"] == []
