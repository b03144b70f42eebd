"""A folder is on a disk: roots, mirrors and destinations on volumes that come, go and take turns."""

import json
import shutil
import subprocess

import pytest
from disks import disks_in, outbox, standing
from harness import photo, store, tree, wait_until

FILE_SYSTEMS = pytest.mark.parametrize("maker", [("mkfs.ext4", "-q"), ("mkfs.exfat",)], ids=["ext4", "exfat"])


@pytest.fixture
def disk(scratch, server):
    with disks_in(scratch, server) as disk:
        yield disk


def send(server, frames):
    photos = {f"DSC_{frame:04}.JPG": photo(frame, 20_000) for frame in frames}
    with server.login() as client:
        assert {store(client, name, content) for name, content in photos.items()} == {226}
    return photos


def away(server):
    return [(queue["root"], queue["photos"]) for queue in outbox(server)["away_queues"]]


@pytest.mark.parametrize("below", ["", "Photos/2026"])
@pytest.mark.parametrize("name", ["mirror", "stick"])
def test_nothing_is_copied_to_the_mount_point_of_a_disk_that_left_before_its_first_photo(
    server, scratch, disk, name, below
):
    stick, point = disk("stick").plug(scratch / "usb"), scratch / "usb"
    setting = ["config", "set", "mirror"] if name == "mirror" else ["destination", "add", name, "--to"]
    server.configure().command(*setting, point / below)
    stick.unplug()
    photos = send(server.start(), range(3))
    wait_until("it is held up", lambda: "is not there" in (standing(server, name)["last_error"] or ""))
    assert (standing(server, name)["sent"], standing(server, name)["waiting"], list(point.iterdir())) == (0, 3, [])
    stick.plug(point)
    wait_until("the photos are on the stick", lambda: tree(point / below) == photos)


@pytest.mark.parametrize("key", ["root", "failover"])
def test_nothing_is_stored_at_the_mount_point_of_a_root_that_left_before_its_first_photo(server, scratch, disk, key):
    ssd, point = disk("ssd").plug(scratch / "ssd"), scratch / "ssd"
    server.configure().start().command("config", "set", key, point / "Photos")
    ssd.unplug()
    if key == "failover":
        server.root.rename(scratch / "gone")
    assert store(server.login(), "a.jpg", b"a") != 226
    assert not list(point.iterdir())


def test_photos_that_wait_are_mirrored_after_their_folder_is_renamed(server, scratch):
    server.configure(mirror=scratch / "mirror").command("destination", "pause", "mirror")
    photos = send(server.start(), range(5))
    server.root.rename(server.folder / "Smith wedding")
    photos |= send(server, [5])
    assert standing(server)["waiting"] == 6
    server.command("destination", "resume", "mirror")
    wait_until("all six are mirrored", lambda: tree(scratch / "mirror") == photos)
    wait_until("nothing waits", lambda: (standing(server)["waiting"], away(server)) == (0, []))


@FILE_SYSTEMS
def test_a_queue_on_a_former_root_is_counted_while_its_disk_is_away_and_sent_when_it_is_back(
    server, scratch, disk, maker
):
    ssd, root = disk("ssd", maker=maker).plug(scratch / "ssd"), scratch / "ssd/Photos"
    server.configure(mirror=scratch / "mirror").command("destination", "pause", "mirror")
    photos = send(server.start(), [0])
    server.command("config", "set", "root", root)
    photos |= send(server, range(1, 6))
    server.kill()
    ssd.unplug()
    server.command("config", "set", "root", "Images")
    server.command("destination", "resume", "mirror")
    photos |= send(server.start(), [6])
    wait_until("the rest is mirrored", lambda: standing(server)["waiting"] == 5)
    assert (away(server), standing(server)["away"]) == ([(str(root), 5)], 5)
    assert "5 photos waited" in server.warning("destination")["message"]
    ssd.plug(scratch / "ssd")
    wait_until("all are mirrored", lambda: tree(scratch / "mirror") == photos)
    wait_until("nothing waits", lambda: (standing(server)["waiting"], away(server)) == (0, []))


@FILE_SYSTEMS
def test_two_disks_take_turns_at_one_mount_point(server, scratch, disk, maker):
    first, second, point = disk("first", maker=maker), disk("second", maker=maker), scratch / "ssd"
    first.plug(point)
    server.configure(root=point / "Photos", mirror=scratch / "mirror").command("destination", "pause", "mirror")
    earlier = send(server.start(), range(5))
    first.unplug()
    second.plug(point)
    later = send(server, [5, 6])
    server.command("destination", "resume", "mirror")
    wait_until("the second one's photos are mirrored", lambda: standing(server)["waiting"] == 5)
    assert (tree(point / "Photos"), tree(scratch / "mirror"), away(server)) == (later, later, [(f"{point}/Photos", 5)])
    second.unplug()
    first.plug(point)
    wait_until("all are mirrored", lambda: tree(scratch / "mirror") == earlier | later)


def test_a_queue_that_is_away_is_listed_until_it_is_dismissed(server, scratch, disk):
    ssd = disk("ssd").plug(scratch / "ssd")
    server.configure(root=scratch / "ssd", mirror=scratch / "mirror").command("destination", "pause", "mirror")
    send(server.start(), range(2))
    ssd.unplug()
    assert "2 photos waited in" in server.command("outbox")
    assert json.loads(server.command("outbox", "dismiss", "--json")) == {"dismissed": 2}
    assert (standing(server)["waiting"], away(server)) == (0, [])


@FILE_SYSTEMS
@pytest.mark.parametrize("is_added_again", [True, False])
def test_what_was_sent_belongs_to_the_stick_and_not_to_its_path(server, scratch, disk, maker, is_added_again):
    first, second, point = disk("first", maker=maker), disk("second", maker=maker), scratch / "usb"
    first.plug(point)
    server.configure().command("destination", "add", "stick", "--to", point)
    photos = send(server.start(), range(3))
    wait_until("three are sent", lambda: standing(server, "stick")["sent"] == 3)
    first.unplug()
    assert standing(server, "stick")["sent"] == 3
    second.plug(point)
    if is_added_again:
        server.command("destination", "remove", "stick")
        assert not list(server.folder.rglob("sent-*"))
        server.command("destination", "add", "stick", "--to", point)
    assert standing(server, "stick")["sent"] == 0
    assert json.loads(server.command("destination", "fill", "stick", "--json"))["queued"] == 3
    wait_until("the new stick has them", lambda: standing(server, "stick")["sent"] == 3)
    assert tree(point) == photos


def test_a_hot_folder_that_removes_even_empty_folders_stays_the_same_destination(server, scratch):
    server.configure().command("destination", "add", "hot", "--to", scratch / "hot")
    send(server.start(), range(2))
    wait_until("two are sent", lambda: standing(server, "hot")["sent"] == 2)
    subprocess.run(["find", scratch / "hot", "-mindepth", "1", "-delete"], check=True)
    assert json.loads(server.command("destination", "fill", "hot", "--json"))["already"] == 2


def test_a_photo_whose_note_does_not_fit_is_refused_or_owed_but_never_forgotten(server, scratch, mount):
    mount("server", "-t", "tmpfs", "-o", "size=1m", "tmpfs")
    server.configure(mirror=scratch / "mirror").command("destination", "pause", "mirror")
    client, filler, owed, codes = server.start().login(), server.folder / "filler", {}, set()
    for free_pages in range(5, 9):
        subprocess.run(["dd", "if=/dev/zero", f"of={filler}", "bs=4k"], capture_output=True)
        subprocess.run(["truncate", "-s", f"-{free_pages * 4096}", filler], check=True)
        name, content = f"DSC_000{free_pages}.JPG", photo(free_pages, 5 * 4096)
        codes.add(code := store(client, name, content))
        owed |= {name: content} if code == 226 else {}
    filler.unlink()
    assert (codes, standing(server)["waiting"]) == ({226, 452}, len(owed))
    server.command("destination", "resume", "mirror")
    wait_until("each photo that was acknowledged is mirrored", lambda: tree(scratch / "mirror") == owed)


@pytest.mark.parametrize(
    ("below", "sign"),
    [
        ("", "DCIM"),
        ("Smith", "DCIM"),
        ("", "XDROOT"),
        ("Smith", "PRIVATE/M4ROOT"),
        ("", "A001_C001.braw"),
        ("", "A001R1AB"),
        ("", "CINEMA/A001_001"),
    ],
)
def test_a_cameras_card_never_takes_the_place_of_a_root_or_a_destination(server, scratch, disk, below, sign):
    stick, card, point = disk("stick").plug(scratch / "usb"), disk("card"), scratch / "usb"
    server.configure().command("destination", "add", "stick", "--to", point / below)
    photos = send(server.start(), [1])
    wait_until("it is sent", lambda: standing(server, "stick")["sent"] == 1)
    stick.unplug()
    (card.plug(point).point / sign).mkdir(parents=True)
    photos |= send(server, [2])
    wait_until("it is held up", lambda: "camera's card" in (standing(server, "stick")["last_error"] or ""))
    assert sorted(path.name for path in point.iterdir()) == [sign.split("/")[0], "lost+found"]
    card.unplug()
    stick.plug(point)
    wait_until("the stick has both", lambda: tree(point / below) == photos)


@pytest.mark.parametrize("is_back_elsewhere", [True, False])
def test_a_pick_whose_disk_was_away_is_sent_when_that_is_back(server, scratch, disk, is_back_elsewhere):
    ssd, other, point = disk("ssd").plug(scratch / "ssd"), disk("other"), scratch / "ssd"
    server.configure(root=point / "Photos").command(
        "destination", "add", "desk", "--to", scratch / "desk", "--min-rating", "3"
    )
    photos = send(server.start(), [1])
    ssd.unplug()
    if not is_back_elsewhere:
        other.plug(point)
        send(server, [2])
    server.command("mark", "DSC_0001", "--stars", "4")
    if is_back_elsewhere:
        wait_until("it is held up", lambda: "is not there" in (standing(server, "desk")["last_error"] or ""))
        server.command("config", "set", "root", ssd.plug(scratch / "ssd 1").point / "Photos")
    else:
        wait_until("it is listed", lambda: standing(server, "desk")["undeliverable"] == 1)
        other.unplug()
        ssd.plug(point)
    wait_until("it is sent", lambda: standing(server, "desk")["sent"] == 1)
    assert (tree(scratch / "desk"), standing(server, "desk")["undeliverable"]) == (photos, 0)


def test_a_destination_says_so_each_time_that_its_stick_is_swapped(server, scratch, disk):
    sticks = [disk("first").plug(scratch / "usb"), disk("second")]
    server.configure().command("destination", "add", "stick", "--to", scratch / "usb")
    send(server.start(), [0])
    for turn in (1, 2):
        wait_until("it is sent", lambda: standing(server, "stick")["waiting"] == 0)
        server.kill()
        sticks[1 - turn % 2].unplug()
        sticks[turn % 2].plug(scratch / "usb")
        send(server.start(), [turn])
        assert "destination fill stick" in server.warning("destination")["fix"]


@pytest.mark.parametrize("look", ["status", "check", "doctor", "outbox", "a login"])
@pytest.mark.parametrize("key", ["root", "mirror"])
def test_a_folder_that_is_typed_into_the_settings_is_known_by_its_disk_once_camdrop_has_looked(
    server, scratch, disk, key, look
):
    ssd, point = disk("ssd").plug(scratch / "ssd"), scratch / "ssd"
    server.configure().start(console=("--console", "127.0.0.1:0")).configure(**{key: point / "Photos"})
    server.login().quit() if look == "a login" else server.command(look)
    ssd.unplug()
    assert (store(server.login(), "a.jpg", b"a") == 226) == (key == "mirror")
    if key == "mirror":
        wait_until("it is held up", lambda: "is not there" in (standing(server)["last_error"] or ""))
    assert not list(point.iterdir())


def test_a_queue_is_found_beside_the_mount_point_that_its_disk_has_left(server, scratch, disk):
    ssd = disk("ssd").plug(scratch / "SSD")
    server.configure(root=scratch / "SSD/Photos", mirror=scratch / "mirror").command("destination", "pause", "mirror")
    photos = send(server.start(), [1, 2])
    ssd.unplug()
    ssd.plug(scratch / "SSD1")
    server.command("destination", "resume", "mirror")
    wait_until("the mirror has them", lambda: tree(scratch / "mirror") == photos)


def test_a_failover_that_is_typed_in_while_a_camera_is_connected_is_known_from_its_next_photo(server, scratch, disk):
    ssd, camera = disk("ssd").plug(scratch / "ssd"), server.configure().start().login()
    server.configure(failover=scratch / "ssd/Photos")
    assert store(camera, "a.jpg", b"a") == 226
    ssd.unplug()
    (scratch / "file").touch()
    server.configure(root=scratch / "file/Photos", failover=scratch / "ssd/Photos")
    assert store(camera, "b.jpg", b"b") == 451
    assert not list((scratch / "ssd").iterdir())


@pytest.mark.parametrize("is_card", [False, True])
def test_a_disk_that_is_mounted_over_the_mirror_takes_its_place_unless_it_is_a_card(server, scratch, disk, is_card):
    (scratch / "usb").mkdir()
    send(server.configure(mirror=scratch / "usb/Photos").start(), [1])
    wait_until("it is mirrored", lambda: standing(server)["sent"])
    stick = disk("stick").plug(scratch / "usb")
    (stick.point / ("DCIM" if is_card else "Letters")).mkdir()
    later = send(server, [2])
    if is_card:
        wait_until("it is held up", lambda: "camera's card" in (standing(server)["last_error"] or ""))
        assert not stick.files()
    else:
        wait_until("the stick has it", lambda: tree(stick.point / "Photos") == later)
        assert "destination fill" in server.warning("mirror")["fix"]


def test_a_root_that_is_copied_with_its_queue_sends_each_photo_once_and_leaves_none_waiting(server, scratch):
    server.configure(mirror=scratch / "mirror").command("destination", "add", "desk", "--to", scratch / "desk")
    for name in ["mirror", "desk"]:
        server.command("destination", "pause", name)
    photos = send(server.start(), [1, 2])
    shutil.copytree(server.root, scratch / "Copy")
    server.command("config", "set", "root", scratch / "Copy")
    photos |= send(server, [3])
    assert len(outbox(server)["files"]) == 6
    for name in ["mirror", "desk"]:
        server.command("destination", "resume", name)
    wait_until("nothing waits", lambda: not outbox(server)["files"])
    assert tree(scratch / "mirror") == tree(scratch / "desk") == photos
    assert [(line["sent"], line["waiting"]) for line in outbox(server)["destinations"]] == [(3, 0), (3, 0)]
