"""Delivery to real FTP servers and through rclone, while everything is killed at seeded moments."""

import contextlib
import ftplib
import json
import os
import random
import re
import signal
import socket
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from harness import CAMDROP, Server, photo, run, store, tree, wait_until

SERVERS = Path(os.environ["FTP_SERVERS"])
DOCS = Path(__file__).resolve().parents[2] / "docs"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_free(port):
    with contextlib.suppress(OSError), socket.create_server(("127.0.0.1", port)):
        return True


def family(pid):
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return [pid, *(member for child in children for member in family(int(child)))]
    return []


class Daemon:
    def __init__(self, inbox, port, command):
        self.inbox, self.port, self.command = inbox, port, command
        self.start()

    def start(self):
        self.process = subprocess.Popen(self.command, stdin=subprocess.DEVNULL)

        def listens():
            assert self.process.poll() is None, self.command
            with contextlib.suppress(ConnectionError), socket.create_connection(("127.0.0.1", self.port)):
                return True

        wait_until("the FTP server listens", listens)

    def kill(self):
        # Stopped first, so that it starts no session while its family is listed.
        self.process.send_signal(signal.SIGSTOP)
        if self.process.returncode is None:
            os.waitid(os.P_PID, self.process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
        for pid in family(self.process.pid):
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        self.process.wait()


@pytest.fixture
def certificate(scratch):
    """Self-signed, as most desks' are. Gives the server's file, with its key, and the client's."""
    key, public, both = scratch / "key.pem", scratch / "desk.pem", scratch / "both.pem"
    subject = ["-subj", "/CN=desk", "-keyout", key, "-out", public]
    run("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", *subject)
    both.write_text(key.read_text() + public.read_text())
    return both, public


@pytest.fixture
def daemons(scratch, certificate):
    started = []

    def inbox(name):
        path = scratch / f"{name}{len(started)}" / "in"
        path.mkdir(parents=True)
        path.chmod(0o777)
        return path

    def pure_ftpd(*options):
        home, port = inbox("pure"), free_port()
        users, hashed = home.parent.with_suffix(".users"), run("openssl", "passwd", "-1", "pw").strip()
        users.write_text(f"desk:{hashed}:65534:65534::{home.parent}/./::::::::::::\n")
        run(SERVERS / "usr/bin/pure-pw", "mkdb", f"{users}.pdb", "-f", users)
        place = ["-S", f"127.0.0.1,{port}", "-l", f"puredb:{users}.pdb", "-g", f"{users}.pid"]
        command = [SERVERS / "usr/sbin/pure-ftpd", *place, "-H", "-Y", "1", "-2", certificate[0], *options]
        started.append(Daemon(home, port, command))
        return started[-1]

    def vsftpd(*lines):
        # Its only login that needs no system account is the anonymous one.
        home, port = inbox("vsftpd"), free_port()
        switches = "listen anonymous_enable write_enable anon_upload_enable anon_other_write_enable ssl_enable"
        switches += " allow_anon_ssl force_anon_logins_ssl force_anon_data_ssl require_ssl_reuse strict_ssl_read_eof"
        configuration = home.parent.with_suffix(".conf")
        values = [f"{switch}=YES" for switch in switches.split()]
        values += ["listen_address=127.0.0.1", f"listen_port={port}", "ftp_username=daemon", "anon_umask=022"]
        values += [f"anon_root={home.parent}", f"secure_chroot_dir={home.parent}", f"rsa_cert_file={certificate[0]}"]
        configuration.write_text("\n".join([*values, *lines]) + "\n")
        started.append(Daemon(home, port, [SERVERS / "usr/sbin/vsftpd", configuration]))
        return started[-1]

    yield pure_ftpd, vsftpd
    for daemon in started:
        daemon.kill()


def wait_for_delivery(server):
    def is_empty():
        time.sleep(0.1)
        status = json.loads(server.command("outbox", "--json"))
        return not any(line["waiting"] for line in status["destinations"]) and status

    status = wait_until("nothing waits", is_empty)
    assert status["files"] == [] and status["held_bytes"] == 0


def assert_holds(folder, photos):
    found = tree(folder)
    assert sorted(set(found) ^ set(photos)) == [], folder
    assert [name for name in photos if found[name] != photos[name]] == [], folder


def test_1000_photos_reach_four_destinations_whole_and_once_while_all_are_killed(server, scratch, daemons, certificate):
    pure, vsftpd = daemons[0](), daemons[1]()
    office = Server(scratch / "office").configure(listen=f"127.0.0.1:{free_port()}").start()
    server.configure(mirror=scratch / "mirror", listen=f"127.0.0.1:{free_port()}")
    for name, *options in [
        ("pure", "--to", f"ftp://desk:pw@127.0.0.1:{pure.port}/in"),
        ("vsftpd", "--to", f"ftps://127.0.0.1:{vsftpd.port}/in", "--certificate", certificate[1]),
        ("office", "--to", f"ftp://jane:pw@127.0.0.1:{office.port}"),
    ]:
        server.command("destination", "add", name, *options)
    server.start()
    sizes = random.Random(0).choices([20_000, 60_000, 600_000], [6, 3, 1], k=1000)
    photos = {f"DSC_{frame:04}.{['JPG', 'NEF'][frame % 2]}": photo(frame, size) for frame, size in enumerate(sizes)}
    acknowledged, taken, is_over = [], [], threading.Event()

    def hot_folder():
        while not is_over.wait(0.005):
            for path in server.root.glob("DSC_*"):
                with contextlib.suppress(FileNotFoundError):
                    path.unlink()
                    taken.append(path.name)

    def camera(names):
        while names and not is_over.is_set():
            with contextlib.suppress(OSError, EOFError, ftplib.Error), contextlib.closing(server.login()) as client:
                while names and store(client, names[-1], photos[names[-1]]) == 226:
                    acknowledged.append(names.pop())
                    time.sleep(0.02)  # Slow enough for deliveries to be under way throughout.
            time.sleep(0.01)

    moments = random.Random(1)
    try:
        with ThreadPoolExecutor(3) as pool:
            tasks = [pool.submit(hot_folder), *(pool.submit(camera, list(photos)[half::2]) for half in (0, 1))]
            try:
                for count in sorted(moments.sample(range(1000), 40)):
                    wait_until(f"{count} photos are stored", lambda count=count: len(acknowledged) >= count)
                    time.sleep(moments.uniform(0, 0.2))  # The seeded moment.
                    victim = moments.choice([server, server, pure, vsftpd, office])
                    victim.kill()
                    # A session that was forked a moment ago holds the listener until it has died too.
                    wait_until("its port is free", lambda victim=victim: is_free(victim.port))
                    victim.start()
                wait_until("every photo is stored", lambda: len(acknowledged) == len(photos))
                wait_for_delivery(server)
            finally:
                is_over.set()
            [task.result() for task in tasks]
    finally:
        office.kill()
    assert set(photos) <= set(taken)
    for folder in [scratch / "mirror", pure.inbox, vsftpd.inbox, office.root]:
        assert_holds(folder, photos)
    history = json.loads(server.command("history", "--json"))
    assert set(photos) <= {record["original"][1:] for record in history}


def test_locked_down_inboxes_get_each_photo_and_no_stray_file(server, daemons, certificate):
    pure_ftpd, vsftpd = daemons
    inboxes = {
        "ftps://desk:pw@": [pure_ftpd("--keepallfiles", "--norename"), pure_ftpd("--prohibitdotfileswrite")],
        "ftps://": [
            vsftpd("anon_other_write_enable=NO", "dirlist_enable=NO", "download_enable=NO", "cmds_denied=SIZE"),
            vsftpd("anon_other_write_enable=NO"),
        ],
    }
    server.configure()
    for login, each in inboxes.items():
        for daemon in each:
            address = f"{login}127.0.0.1:{daemon.port}/in"
            server.command("destination", "add", daemon.port, "--to", address, "--certificate", certificate[1])
            (daemon.inbox / "0.jpg").write_bytes(b"theirs")
    client = server.start().login()
    photos = {f"{frame}.jpg": photo(frame, 5000 * frame) for frame in range(12)}
    assert {store(client, name, content) for name, content in photos.items()} == {226}
    wait_for_delivery(server)
    for daemon in sum(inboxes.values(), []):
        assert_holds(daemon.inbox, {**photos, "0.jpg": b"theirs", "0-2.jpg": b""})


def test_the_systems_roots_decide_unless_a_certificate_is_named(server, daemons, certificate):
    server.configure().command("destination", "add", "desk", "--to", f"ftps://127.0.0.1:{daemons[1]().port}/in")
    test = [CAMDROP, "--dir", server.folder, "destination", "test", "desk"]
    refused = subprocess.run(test, capture_output=True, text=True)
    assert refused.returncode == 1 and "certificate is not trusted" in refused.stderr
    server.command("destination", "edit", "desk", "--certificate", certificate[1])
    assert "over TLS" in run(*test)


def test_the_rclone_recipe_of_the_manual_reaches_webdav(server, scratch):
    recipe = re.search(r"--run '(\[.*rclone.*\])'", (DOCS / "delivery.md").read_text())[1]
    cloud, port = scratch / "cloud", free_port()
    cloud.mkdir()
    configuration = scratch / "rclone.conf"
    configuration.write_text(f"[cloud]\ntype = webdav\nurl = http://127.0.0.1:{port}\n")
    server.configure().command("destination", "add", "cloud", "--run", recipe)
    client = server.start(
        env={**os.environ, "RCLONE_CONFIG": str(configuration), "RCLONE_LOW_LEVEL_RETRIES": "1"}
    ).login()
    for name, content in [("job/a b.jpg", b"one"), ("job/a b.jpg", b"two")]:
        assert store(client, name, content) == 226
        (server.root / name).unlink()
    assert "connection refused" in server.warning("destination")["message"]
    command = ["rclone", "serve", "webdav", cloud, "--addr", f"127.0.0.1:{port}", "--config", configuration]
    webdav = Daemon(cloud, port, command)
    try:
        wait_for_delivery(server)
    finally:
        webdav.kill()
    assert sorted(tree(cloud)) == ["Photos/job/a b-2.jpg", "Photos/job/a b.jpg"]
    assert sorted(tree(cloud).values()) == [b"one", b"two"]
