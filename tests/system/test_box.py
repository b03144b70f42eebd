"""A machine that nobody watches: its disk and its network come late, its clock is wrong, and its address changes."""

import glob
import json
import os
import socket
import struct
import subprocess

import pytest
from browsers import Browser, flat_jpeg
from harness import AS_NOBODY, CAMDROP, run, store, tree, wait_until

ADDRESS = "192.168.77.5"


@pytest.fixture
def network():
    """Runs a command in a network namespace of our own, which has only loopback."""
    name = f"camdrop-box-{os.getpid()}"
    run("ip", "netns", "add", name)
    try:
        inside = ["ip", "netns", "exec", name]
        for line in ["link add wifi0 type veth peer name cable0", "link set lo up", "link set wifi0 up"]:
            run(*inside, "ip", *line.split())
        yield inside
    finally:
        run("ip", "netns", "delete", name)


@pytest.fixture
def clock(scratch):
    """Sets the time that a server sees, if it was started with the environment that this gives."""

    def set_to(moment):
        (scratch / "next").write_text(moment)
        (scratch / "next").replace(scratch / "clock")
        return {
            "TZ": "UTC",
            "LD_PRELOAD": glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")[0],
            "FAKETIME_TIMESTAMP_FILE": str(scratch / "clock"),
            "FAKETIME_NO_CACHE": "1",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
        }

    return set_to


def warnings(server, inside=()):
    found = json.loads(run(*inside, CAMDROP, "--dir", server.folder, "--json", "warnings"))
    return [warning["message"] for warning in found if warning["kind"] != "low_space"]


def curl(inside, *arguments):
    return run(*inside, "curl", "-sSf", "--noproxy", "*", *arguments)


def test_the_console_setting_and_the_machines_own_names(server):
    server.configure(console="127.0.0.2:0").start(console=())
    browser, name = Browser(server.events("ready")[0]["console"]), socket.gethostname().split(".")[0]
    assert browser.host == "127.0.0.2"
    for host, status in [(name, 200), (f"{name.upper()}.local:8021", 200), (f"{name}.example", 403), ("x.local", 403)]:
        assert browser.ask("status", host=host)[0] == status, host


def test_a_disk_of_fstab_that_comes_late(server, scratch, mount):
    (scratch / "ssd").mkdir()
    (scratch / "fstab").write_text(f"LABEL=photos {scratch}/ssd ext4 nofail 0 2\n")
    with_fstab = ["unshare", "--mount", "sh", "-c", f'mount --bind {scratch}/fstab /etc/fstab && exec "$@"', "sh"]
    server.configure(root=scratch / "ssd/Photos", console="127.0.0.1:0").start(console=(), wrapper=with_fstab)
    assert "/etc/fstab" in warnings(server)[0]
    assert store(server.login(), "early", b"photo") == 451 and not any((scratch / "ssd").iterdir())
    run("nsenter", "--mount", "--target", server.process.pid, "mount", "-t", "tmpfs", "tmpfs", scratch / "ssd")
    wait_until("the warning has gone", lambda: not any("not there yet" in text for text in warnings(server)))
    assert store(server.login(), "late", b"photo") == 226 and not any((scratch / "ssd").iterdir())


def test_an_address_that_comes_late_and_is_then_lost(server, network):
    server.configure(listen=f"{ADDRESS}:2121", console=f"{ADDRESS}:8021")
    (server.folder / "state").mkdir()
    (server.folder / "state/sharing-address").write_text(f"{ADDRESS}:8022")
    server.start(console=(), wrapper=network)
    assert [ADDRESS in text for text in warnings(server, network)] == [True] * 3
    run(*network, "ip", "address", "add", f"{ADDRESS}/24", "dev", "wifi0")
    wait_until("all three are open", lambda: not warnings(server, network))
    assert all("<html" in curl(network, f"http://{ADDRESS}:{port}/") for port in [8021, 8022])
    assert f"http://{ADDRESS}:8021/" in run(*network, CAMDROP, "--dir", server.folder, "console")
    curl(network, "-T", __file__, f"ftp://jane:pw@{ADDRESS}:2121/photo")
    server.kill()

    run(*network, "ip", "address", "flush", "dev", "wifi0")
    run(*network, "ip", "address", "add", "10.42.0.1/24", "dev", "wifi0")
    (server.folder / "state/sharing-address").unlink()
    server.configure(listen="0.0.0.0:2121").start(console=(), wrapper=network)
    assert warnings(server, network) == [f"Cameras last sent to {ADDRESS}, but this machine now has 10.42.0.1."]
    curl(network, "-T", __file__, "ftp://jane:pw@10.42.0.1:2121/next")
    assert warnings(server, network) == []


@pytest.mark.parametrize("wrong", ["1970-01-02 00:00:00", "2024-01-01 00:00:00"])
def test_no_jump_of_the_clock_removes_a_file_that_is_set_aside(server, clock, wrong):
    with server.configure().start(env=clock(wrong)).login() as client:
        assert store(client, "first", b"1") == 226 and client.delete("first")
        clock("2026-06-01 00:00:00")
        assert store(client, "second", b"2") == 226 and client.delete("second")
    server.kill()
    server.start(env=clock("2026-07-01 00:00:00"))
    assert tree(server.root) == {} and len(json.loads(server.command("--json", "set-aside", "list"))) == 2


def test_a_clock_that_is_not_set_is_warned_of_until_it_is(server, clock):
    server.configure(console="127.0.0.1:0").start(console=(), env=clock("1970-01-02 00:00:00"))
    assert "1970-01-02" in warnings(server)[0]
    clock("2026-06-01 00:00:00")
    assert warnings(server) == []


def taken_at(moment):
    tags = struct.pack(">HHHIII", 1, 0x8769, 4, 1, 26, 0) + struct.pack(">HHHIII", 1, 0x9003, 2, 20, 44, 0)
    exif = b"Exif\0\0MM\0\x2a\0\0\0\x08" + tags + moment.encode() + b"\0"
    return b"\xff\xd8\xff\xe1" + struct.pack(">H", len(exif) + 2) + exif + flat_jpeg(8, 8)[2:]


def test_photos_that_arrive_live_show_a_clock_that_is_days_out(server, clock):
    client = server.configure(console="127.0.0.1:0").start(console=(), env=clock("2026-06-09 10:00:00")).login()
    for second in ["00", "10", "20"]:
        assert warnings(server) == []
        clock(f"2026-06-09 10:00:{second}")
        assert store(client, f"DSC_00{second}.JPG", taken_at(f"2026:06:01 10:00:{second}")) == 226
    assert "says 2026-06-01, but this machine's says 2026-06-09" in warnings(server)[0]


@pytest.mark.parametrize("late", ["root", "failover"])
def test_the_warning_about_one_of_two_disks_goes_when_it_is_back(server, scratch, mount, late):
    def plug():
        return mount("ssd", "-t", "tmpfs", "tmpfs")

    server.configure(**{"root": scratch / "one", "failover": scratch / "other", late: plug() / "Photos"}).start().kill()
    run("umount", scratch / "ssd")
    server.start(console=("--console", "127.0.0.1:0"))
    assert any("cannot be used" in text for text in warnings(server))
    plug()
    assert not any("cannot be used" in text for text in warnings(server))


@pytest.mark.parametrize("is_abstract", [False, True])
def test_systemd_hears_when_the_server_answers(server, scratch, is_abstract):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind("\0" * is_abstract + str(scratch / "notify"))
        manager.settimeout(60)
        server.configure().launch(
            "--console", "127.0.0.1:0", env={"NOTIFY_SOCKET": "@" * is_abstract + f"{scratch}/notify"}
        )
        assert manager.recv(100) == b"READY=1"
    assert "#token=" in server.command("console")


def test_links_and_the_guide_name_the_consoles_address_first(server, network):
    run(*network, "ip", "link", "set", "cable0", "up")
    addresses = {"wifi0": "10.42.0.1", "cable0": ADDRESS}
    for adapter, address in addresses.items():
        run(*network, "ip", "address", "add", f"{address}/24", "dev", adapter)
    for name, address in addresses.items():
        server.configure(listen="0.0.0.0:2121", console=f"{address}:8021").start(console=(), wrapper=network)
        ask = [*network, CAMDROP, "--dir", server.folder, "--json"]
        assert json.loads(run(*ask, "link", "add", name))["url"].startswith(f"http://{address}:")
        assert json.loads(run(*ask, "setup", "nikon"))["addresses"][0]["address"] == address
        server.kill()


def test_the_doctor_finds_a_service_on_a_port_that_it_could_not_have_itself(server, network, public_program):
    server.configure(listen=None).folder.chmod(0o777)
    server.start(wrapper=network)
    asked = subprocess.run(
        [*network, *AS_NOBODY, public_program, "--dir", server.folder, "doctor"], capture_output=True
    )
    assert b"listening on port 21 already" in asked.stdout


def test_cards_are_found_where_the_folder_of_mount_points_is_in_memory(server, scratch):
    run("truncate", "-s", "8M", scratch / "card.img")
    run("mkfs.ext4", "-q", scratch / "card.img")
    mounting = f"mount -t tmpfs media /media && mount -m -o loop {scratch}/card.img /media/jane/FX3"
    wrapper = ["unshare", "--mount", "sh", "-c", f'{mounting} && mkdir /media/jane/FX3/XDROOT && exec "$@"', "sh"]
    server.configure().start(console=("--console", "127.0.0.1:0"), wrapper=wrapper)
    assert "/media/jane/FX3" in json.loads(Browser(server.events("ready")[0]["console"]).ask("cards")[1])
