"""Paths that depend on the account that runs camdrop: its home, its rights and its disks."""

import os
import subprocess

from harness import AS_NOBODY, CAMDROP, store, tree, wait_until


def attempt(*command, home):
    environment = {key: value for key, value in os.environ.items() if key != "CAMDROP_DIR"} | {"HOME": str(home)}
    return subprocess.run(command, capture_output=True, text=True, env=environment)


def test_a_leading_tilde_is_the_home_in_every_path(server, scratch):
    home = scratch / "home"
    home.mkdir()
    server.configure(root="~/Pictures", failover="~/Spare", mirror="'~/Second copy' ")
    (server.folder / "jim.usr").write_text("password=pw\nhome=~/Jim\n")
    server.start(env={**os.environ, "HOME": str(home)})
    assert store(server.login(), "a.jpg", b"a") == 226
    wait_until("it is copied", lambda: tree(home) == {"Pictures/a.jpg": b"a", "Second copy/a.jpg": b"a"})
    assert store(server.login("jim"), "b.jpg", b"b") == 226
    assert (home / "Jim/b.jpg").exists() and (home / "Spare").is_dir()


def test_a_root_that_cannot_be_written_is_refused_and_an_absent_disk_is_a_warning(scratch, public_program):
    (scratch / "closed").mkdir(mode=0o755)
    config_set = [*AS_NOBODY, public_program, "--dir", scratch / "server", "config", "set", "root"]
    refused = attempt(*config_set, scratch / "closed/Photos", home=scratch)
    assert refused.returncode == 1 and "cannot be written" in refused.stderr
    warned = attempt(*config_set, f"/mnt/{scratch.name}/Photos", home=scratch)
    assert warned.returncode == 0 and "is not there" in warned.stderr


def test_a_clone_of_the_source_does_not_become_the_server_folder(scratch):
    clone = scratch / "camdrop"
    (clone / "src").mkdir(parents=True)
    (clone / "Cargo.toml").touch()
    refused = attempt(CAMDROP, "config", "set", "sync", "true", home=scratch)
    assert refused.returncode == 1 and "source code" in refused.stderr
    assert attempt(CAMDROP, "--dir", clone, "config", "set", "sync", "true", home=scratch).returncode == 0
    assert attempt(CAMDROP, "check", home=scratch).returncode == 0, "one that is in use stays usable"
