"""A mirror whose share has stopped answering: a FUSE volume whose driver is stopped."""

import ftplib
import json
import subprocess

import pytest
from browsers import Browser
from disks import disks_in, standing
from harness import CAMDROP, PATIENCE, photo, run, store, tree, wait_until

# Each with a part of what it must say. They run side by side, since each waits for the share for some seconds.
COMMANDS = {
    "check": "does not answer",
    "doctor": "does not answer",
    "outbox": "does not answer",
    "user list": "jane",
    "set-aside list": "set aside",
    "shots": "DSC_0001",
    "config set copies 1": "copies",
    "destination test mirror": "does not answer",
    "destination fill mirror": "does not answer",
    "verify CARD": "does not answer",
    "import OTHER --user jane": "Safe to format",
}


@pytest.fixture
def share(scratch, server):
    """Gives the mirror, and the process that serves it."""
    with disks_in(scratch, server) as disk:
        point = disk("share", maker=("mkfs.exfat",)).plug(scratch / "share").point
        driver = run("pgrep", "--full", f"mount.exfat-fuse .* {point} ").strip()
        server.configure().command("config", "set", "mirror", point / "Photos")
        server.command("destination", "test", "mirror")
        yield point / "Photos", driver
        run("kill", "-CONT", driver)


def test_the_server_starts_and_every_command_ends_and_the_photos_follow_when_it_answers_again(server, scratch, share):
    (mirror, driver), photos = share, {"DSC_0001.JPG": photo(1, 9000), "DSC_0002.JPG": photo(2, 9000)}
    for card, (name, content) in zip(["CARD", "OTHER"], photos.items(), strict=True):
        (scratch / card).mkdir()
        (scratch / card / name).write_bytes(content)
    run("kill", "-STOP", driver)
    server.start(console=("--console", "127.0.0.1:0"))
    assert store(server.login(), "DSC_0001.JPG", photos["DSC_0001.JPG"]) == 226
    assert json.loads(server.command("status", "--json"))["mirror_waiting"] == 1
    assert "does not answer" in server.warning("mirror")["message"]

    options = {"cwd": scratch, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    running = {line: subprocess.Popen([CAMDROP, "--dir", server.folder, *line.split()], **options) for line in COMMANDS}
    for line, process in running.items():
        assert COMMANDS[line] in " ".join(process.communicate(timeout=PATIENCE)[0].split()), line

    run("kill", "-CONT", driver)
    wait_until("the mirror has both", lambda: standing(server)["waiting"] == 0 and tree(mirror) == photos)


def test_the_outbox_says_so_without_a_server(server, share):
    run("kill", "-STOP", share[1])
    assert standing(server)["last_error"] == "its folder does not answer"


def test_a_login_does_not_wait_for_it(server, share):
    server.start()
    run("kill", "-STOP", share[1])
    # A changed file has the server look at every folder again.
    server.configure(mirror=share[0], copies=2)
    camera = ftplib.FTP(timeout=5)
    camera.connect("127.0.0.1", server.port)
    camera.login("jane", "pw")
    assert store(camera, "a.jpg", b"a") == 226


def test_the_console_lists_the_cards_beside_it(server, scratch, mount, share):
    mount("/media", "-t", "tmpfs", "none")
    (scratch / "card/DCIM").mkdir(parents=True)
    card = mount("/media/jane/card", "--bind", scratch / "card")
    silent = mount("/media/jane/nas", "--bind", share[0].parent)
    server.start(console=("--console", "127.0.0.1:0"))
    run("kill", "-STOP", share[1])
    browser = Browser(server.events("ready")[0]["console"])
    assert json.loads(browser.ask("cards")[1]) == [str(card)]
    assert b"does not answer" in browser.ask(f"folders?path={silent}")[1]
    run("kill", "-CONT", share[1])
    run("umount", silent)
