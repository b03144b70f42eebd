"""Network shares: a real one on loopback, and this machine's disk with the calls that shares lack refused."""

import json
import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from harness import CAMDROP, Server, break_off, photo, run, store, tree, wait_until

LINKS = "linkat:error=EOPNOTSUPP"
EXCLUSIVE_RENAME = "renameat2:error=EINVAL"
LOCKS = "flock:error=EISDIR"


def use_every_way_of_storing(server, root):
    client = server.login()
    first, second = photo(1, 300_000), photo(2, 300_000)
    break_off(client, "a/x.NEF", first[:1000])
    assert tree(root) == {"a/x.NEF.part": first[:1000]}
    for content in [first[:5000], first, first, first[:2000], second]:
        assert store(client, "a/x.NEF", content) == 226
    assert store(client, "y.tmp", b"renamed") == 226
    client.rename("y.tmp", "y.JPG")
    client.delete("y.JPG")
    assert store(client, "y.JPG", b"another") == 226
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda seed: store(server.login(), "race/z.NEF", photo(seed, 5000)), range(8))) == {226}
    found = tree(root)
    assert sorted(found.pop(name) for name in list(found) if name.startswith("race/")) == sorted(
        photo(seed, 5000) for seed in range(8)
    )
    assert found == {"a/x.NEF": first, "a/x-2.NEF": second, "y.JPG": b"renamed", "y-2.JPG": b"another"}
    assert not list(root.rglob("*.tmp")) and not list(root.rglob(".camdrop-lock")) and not server.events("failover")


@pytest.mark.parametrize("refused", [[LINKS], [EXCLUSIVE_RENAME], [LOCKS], [LINKS, EXCLUSIVE_RENAME, LOCKS]], ids=str)
def test_with_calls_refused(server, scratch, refused):
    injections = [word for call in refused for word in ["-e", f"inject={call}"]]
    strace = ["strace", "-f", "-o", scratch / "trace", "-e", "trace=linkat,renameat2,flock", *injections]
    server.configure(failover="Spare", mirror="Mirror").start(wrapper=strace)
    traced = int(Path(f"/proc/{server.process.pid}/task/{server.process.pid}/children").read_text())
    try:
        use_every_way_of_storing(server, server.root)
        stored = set(tree(server.root).values())
        wait_until("the mirror has caught up", lambda: stored <= set(tree(server.folder / "Mirror").values()))
        run(*strace, CAMDROP, "--dir", server.folder, "job", "start", "Cup")
    finally:
        os.kill(traced, signal.SIGKILL)
        server.process.wait()
    assert "INJECTED" in (scratch / "trace").read_text() or LOCKS not in refused


def test_a_lock_file_that_a_crash_left_is_cleared(server, scratch):
    server.configure()
    (server.folder / ".camdrop-lock").touch()
    strace = ["strace", "-f", "-o", scratch / "trace", "-e", "trace=flock", "-e", f"inject={LOCKS}"]
    run(*strace, CAMDROP, "--dir", server.folder, "job", "start", "Cup")
    assert not (server.folder / ".camdrop-lock").exists()


@pytest.fixture
def share(scratch):
    """sshfs, joined straight to an SFTP server's pipes."""
    (scratch / "nas").mkdir()
    point = scratch / "share"
    point.mkdir()
    nas = subprocess.Popen(["/usr/lib/openssh/sftp-server"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    command = ["sshfs", "-f", "-o", "passive", f":{scratch / 'nas'}", point]
    sshfs = subprocess.Popen(command, stdin=nas.stdout, stdout=nas.stdin)
    wait_until("the share is mounted", point.is_mount)
    yield point
    run("umount", "--lazy", point)
    for process in [sshfs, nas]:
        process.kill()
        process.wait()


def test_a_real_sshfs_share(share, scratch):
    server = Server(scratch / "server").configure(root=share / "Photos", failover="Spare").start()
    try:
        use_every_way_of_storing(server, scratch / "nas/Photos")
        assert json.loads(server.command("set-aside", "list", "--json")) == []
        assert "is on a network share, so uploads wait" in server.command("doctor", "--json")
    finally:
        server.kill()


def test_a_photo_gets_the_group_and_acl_that_touch_would_give_it(server):
    shared = server.root / "desk"
    shared.mkdir(parents=True)
    os.chown(shared, 0, 4242)
    shared.chmod(0o2775)
    run("setfacl", "-d", "-m", "user:4343:rwx,group::rwx,other::---", shared)
    server.configure().start()
    assert store(server.login(), "desk/day/x.JPG", b"photo") == 226
    (shared / "day/touched").touch()
    stored, touched = (run("getfacl", "-n", shared / "day" / name).split("\n", 1)[1] for name in ["x.JPG", "touched"])
    assert stored == touched and "group: 4242" in stored and "user:4343" in stored
