"""Which copies the card check counts, on real volumes: separate disks, memory, caches and power cuts."""

import json
import mmap
import os
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest
from harness import CAMDROP, Server, photo, run, store, tree, wait_until

Mount = Callable[..., Path]
Disk = Callable[[str], Path]
PHOTOS = {f"DSC_000{number}.NEF": photo(number, 300_000) for number in range(1, 6)}


def image_at(path: Path, *mkfs: str) -> Path:
    run("truncate", "-s", "32M", path)
    if mkfs:
        run(*mkfs, path)
    return path


@pytest.fixture
def disk(scratch: Path, mount: Mount) -> Disk:
    """Left alone, it writes nothing to its image for ten minutes."""

    def make(name: str) -> Path:
        point = mount(name, "-o", "loop,commit=600", image_at(scratch / f"{name}.img", "mkfs.ext4", "-q"))
        (point / "lost+found").rmdir()
        return point

    return make


@pytest.fixture
def partitions(scratch: Path, mount: Mount) -> Iterator[list[Path]]:
    device = run("losetup", "--find", "--show", "--partscan", image_at(scratch / "parted.img")).strip()
    points = []
    for number in [1, 2]:
        run("addpart", device, number, number * 20_000, 20_000)
        run("mkfs.ext4", "-q", f"{device}p{number}")
        points.append(mount(f"part{number}", f"{device}p{number}"))
    yield points
    # It goes once its partitions are unmounted.
    run("losetup", "--detach", device)


def fill(folder: Path) -> Path:
    folder.mkdir(parents=True)
    for name, content in PHOTOS.items():
        (folder / name).write_bytes(content)
    return folder


@pytest.fixture
def card(scratch: Path) -> Path:
    return fill(scratch / "card/DCIM").parent


def check(server: Server, *arguments: str | Path, command: str = "verify") -> dict[str, Any]:
    words = [CAMDROP, "--dir", server.folder, "--json", command, *arguments]
    result = subprocess.run(words, capture_output=True, text=True, timeout=600)
    verdict: dict[str, Any] = json.loads(result.stdout)
    assert command != "verify" or result.returncode == (0 if verdict["passed"] else 1)
    return verdict


def after_power_cut(point: Path, mount: Mount) -> dict[str, bytes]:
    """A copy of a mounted image holds only what its file system has really written."""
    copy = shutil.copy(point.with_suffix(".img"), point.with_suffix(".cut.img"))
    return {Path(path).name: content for path, content in tree(mount("cut", "-o", "loop", copy)).items()}


def test_photos_that_were_just_moved_are_synced_before_they_count(
    server: Server, card: Path, disk: Disk, mount: Mount
) -> None:
    check(server.configure(), card, "--user", "jane", command="import")
    archive = disk("archive")
    (archive / "2026/Cup").mkdir(parents=True)
    shutil.move(server.root, archive / "2026/Cup")
    assert check(server, card, "--also", archive)["passed"]
    assert after_power_cut(archive, mount) == PHOTOS


def test_so_are_many_whose_volume_is_synced_as_a_whole(server: Server, scratch: Path, disk: Disk, mount: Mount) -> None:
    many, archive = {f"{number}.NEF": photo(number, 9000) for number in range(100)}, disk("archive")
    for folder in [scratch / "card", archive / "Cup"]:
        folder.mkdir()
        for name, content in many.items():
            (folder / name).write_bytes(content)
    # A file that has only just changed is synced by itself.
    written = time.time()
    wait_until("the files are a few seconds old", lambda: time.time() > written + 2.1)
    assert check(server.configure(), scratch / "card", "--also", archive)["passed"]
    assert after_power_cut(archive, mount) == many


def test_so_are_those_of_an_import_with_sync_off(server: Server, card: Path, disk: Disk, mount: Mount) -> None:
    ssd = disk("ssd")
    assert check(server.configure(root=ssd / "new/Photos", sync=False), card, "--user", "jane", command="import")[
        "passed"
    ]
    assert after_power_cut(ssd, mount) == PHOTOS


def test_a_copy_is_read_from_its_disk_though_a_viewer_holds_it_in_the_cache(
    server: Server, card: Path, disk: Disk
) -> None:
    ssd = disk("ssd")
    assert check(server.configure(root=ssd), card, "--user", "jane", command="import")["read_from_disk"]
    content, image = PHOTOS["DSC_0003.NEF"], ssd.with_suffix(".img")
    with (ssd / "DCIM/DSC_0003.NEF").open("rb") as file, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ) as viewed:
        assert viewed[:] == content
        with image.open("r+b") as raw:
            os.pwrite(raw.fileno(), b"damage", raw.read().index(content[200_000:200_100]))
        assert viewed[:] == content
        verdict = check(server, card)
    assert (verdict["passed"], verdict["stored"], verdict["different"]) == (False, 4, 1)


@pytest.mark.parametrize("size", [4 << 20, 20 << 20, (21 << 20) + 1])
def test_one_wrong_byte_is_found_anywhere_in_a_long_clip(server: Server, scratch: Path, size: int) -> None:
    (scratch / "card/DCIM").mkdir(parents=True)
    content = os.urandom(size)
    (scratch / "card/DCIM/C0001.MP4").write_bytes(content)
    copy = Path(check(server.configure(), scratch / "card", "--user", "jane", command="import")["files"][0]["copy"])
    for place in [*range(5000, size, 3 << 20), size - 1]:
        copy.write_bytes(content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :])
        assert not check(server, scratch / "card")["passed"], place
    copy.write_bytes(content)
    assert check(server, scratch / "card")["passed"]


def test_where_a_cache_cannot_be_bypassed_the_verdict_says_so(
    server: Server, card: Path, scratch: Path, mount: Mount
) -> None:
    stick = mount("stick", "-t", "exfat-fuse", "-o", "loop", image_at(scratch / "stick.img", "mkfs.exfat"))
    verdict = check(server.configure(mirror=stick), card, "--user", "jane", "--copies", "2", command="import")
    assert (verdict["passed"], verdict["disks"], verdict["read_from_disk"]) == (True, 2, False)
    assert f"The copies on {stick} may have been read from a cache" in verdict["summary"]


@pytest.mark.parametrize("kind", ["tmpfs", "ramfs", "an image in memory"])
def test_a_copy_on_a_ram_disk_is_not_stored(server: Server, card: Path, mount: Mount, kind: str) -> None:
    ram = mount("ram", "-t", "ramfs" if kind == "ramfs" else "tmpfs", "none")
    if kind == "an image in memory":
        ram = mount("image", "-o", "loop", image_at(ram / "disk.img", "mkfs.ext4", "-q"))
    server.configure(root=ram)
    for verdict in [check(server, card, "--user", "jane", command="import"), check(server, card, "--allow-moved")]:
        assert (verdict["passed"], verdict["missing"], verdict["disks"]) == (False, 5, 0)
        assert verdict["files"][0]["note"].endswith("is on a RAM disk")


def test_two_partitions_are_one_disk(server: Server, card: Path, partitions: list[Path], disk: Disk) -> None:
    server.configure(root=partitions[0], mirror=partitions[1], copies=2)
    verdict = check(server, card, "--user", "jane", command="import")
    assert (verdict["passed"], verdict["too_few_copies"], verdict["disks"], verdict["mirror_lacks"]) == (False, 5, 1, 0)
    backup = fill(disk("backup") / "Cup")
    assert "Every file is on 2 separate disks" in check(server, card, "--also", backup)["summary"]
    assert check(server, card, "--also", backup)["passed"]
    assert not check(server, card, "--also", backup, "--copies", "3")["passed"]


def test_the_verdict_follows_a_mirror_that_lags_is_damaged_and_is_unplugged(
    server: Server, card: Path, disk: Disk
) -> None:
    mirror = disk("mirror")
    server.configure(root=disk("root"), mirror=mirror / "Photos").command("destination", "pause", "mirror")
    client = server.start().login()
    assert [store(client, name, content) for name, content in PHOTOS.items()] == [226] * 5

    def state() -> list[object]:
        verdict = check(server, card, "--copies", "2")
        return [verdict[key] for key in ["passed", "stored", "disks", "mirror_lacks"]]

    assert state() == [False, 0, 1, 5]
    server.command("destination", "resume", "mirror")
    wait_until("the mirror has all", lambda: state() == [True, 5, 2, 0])
    with (mirror / "Photos/DSC_0002.NEF").open("r+b") as file:
        os.pwrite(file.fileno(), b"damage", 100_000)
    assert state() == [False, 4, 1, 1]
    verdict = check(server, card)
    assert verdict["passed"] and "Every file is on at least 1 disk" in verdict["summary"]
    assert "may be damaged" in verdict["remarks"][0]
    server.kill()
    run("umount", mirror)
    assert state()[:3] == [False, 0, 1]
    assert "What the mirror lacks is not known" in check(server, card)["summary"]


def test_no_copy_counts_on_a_card_without_dcim_or_on_its_other_partition(
    server: Server, partitions: list[Path]
) -> None:
    card, other = partitions
    clips = fill(card / "XDROOT/Clip")
    fill(other / "backup")
    assert check(server.configure(), clips, "--also", other)["missing"] == 5
    verdict = check(server.configure(root=fill(card / "Photos")), clips)
    assert (verdict["passed"], verdict["missing"]) == (False, 5) and "on the card itself" in verdict["remarks"][0]
    importing = [CAMDROP, "--dir", server.folder, "import", clips, "--user", "jane"]
    for setting in [{"root": card / "Photos"}, {"mirror": card / "New"}, {"jane": f"home={card}/New"}, {}]:
        server.configure(**setting)
        if not setting:
            server.command("destination", "add", "stick", "--to", card / "New")
        assert "on the card itself" in subprocess.run(importing, capture_output=True, text=True).stderr
    assert not (card / "New").exists()


def test_no_copy_counts_in_a_disk_image_that_lies_on_the_card(server: Server, disk: Disk, mount: Mount) -> None:
    card = disk("card")
    fill(card / "DCIM")
    # In a place that the check passes over, or the image would itself be missing.
    (card / ".Trashes").mkdir()
    run("truncate", "-s", "8M", card / ".Trashes/vault.img")
    run("mkfs.ext4", "-q", card / ".Trashes/vault.img")
    vault = fill(mount("vault", "-o", "loop", card / ".Trashes/vault.img") / "backup")
    verdict = check(server.configure(), card, "--also", vault)
    assert (verdict["passed"], verdict["missing"]) == (False, 5)
    assert f"{vault} is on the card itself, so no copy there counts" in verdict["remarks"]


def test_any_folder_of_a_card_fails_while_the_card_has_more(server: Server, disk: Disk) -> None:
    card = disk("card")
    (card / "M4ROOT").mkdir()
    (card / "M4ROOT/C0001.MP4").write_text("a clip")
    fill(server.configure().root)
    verdict = check(server, fill(card / "Stills"))
    assert (verdict["passed"], verdict["stored"]) == (False, 5) and f"check {card} instead" in verdict["summary"]


@pytest.mark.parametrize(
    "clip", ["A001_C001.mov", "B002C014_260101_R1AB.mxf", "NINJAV_S001_S002_T013.MOV", "2026_1.mov"]
)
def test_a_folder_beside_a_recorders_clips_fails_and_any_other_passes_for_itself_alone(server, disk, clip):
    card, is_known = disk("card"), clip != "2026_1.mov"
    (card / clip).write_text("a clip")
    fill(server.configure().root)
    verdict = check(server, fill(card / "Stills"))
    advice = f"check {card} instead" if is_known else f"for this folder alone: before you format {card}, check all"
    assert verdict["passed"] != is_known and advice in verdict["summary"]


def test_a_folder_of_loose_clips_fails_too(server: Server, disk: Disk) -> None:
    card = disk("card")
    fill(card / "DCIM")
    for folder in [card / "Day1", server.configure().root]:
        folder.mkdir()
        (folder / "A001_C001.braw").write_text("a clip")
    verdict = check(server, card / "Day1")
    assert (verdict["passed"], verdict["stored"]) == (False, 1) and f"check {card} instead" in verdict["summary"]
