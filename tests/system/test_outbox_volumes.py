"""The queue on real volumes that fill, have no links, and lose power."""

import json
import shutil
import subprocess

from harness import Server, photo, run, store, tree, wait_until

MB = 1 << 20


def outbox(server):
    return json.loads(server.command("outbox", "--json"))


def image_of(scratch, maker, *options):
    image = scratch / "disk.img"
    run("truncate", "-s", "64M", image)
    run(maker, *options, image)
    return image


def test_a_power_cut_takes_neither_an_owed_photo_nor_its_line_in_the_history(scratch, mount):
    """A copy of a mounted image holds only what its file system has really written."""
    image = image_of(scratch, "mkfs.ext4", "-q")
    server = Server(mount("disk", "-o", "loop,commit=600", image) / "server").configure(mirror="Mirror")
    server.command("destination", "pause", "mirror")
    run("sync", "-f", server.folder)
    photos = {f"DSC_000{frame}.NEF": photo(frame, MB) for frame in range(5)}
    try:
        client = server.start().login()
        for name, content in photos.items():
            assert store(client, name, content) == 226
        cut = shutil.copy(image, scratch / "cut.img")
    finally:
        server.kill()
    server = Server(mount("after", "-o", "loop", cut) / "server")
    assert len(json.loads(server.command("history", "--json"))) < len(photos), "the cut took no line"
    for name in photos:
        (server.root / name).unlink()
    server.command("destination", "resume", "mirror")
    try:
        server.start()
        wait_until("the queue is empty", lambda: not list(server.root.rglob("*.note")))
    finally:
        server.kill()
    assert tree(server.folder / "Mirror") == photos
    assert [record["original"][1:] for record in json.loads(server.command("history", "--json"))] == list(photos)


def test_a_full_server_disk_and_a_kill_cost_neither_history_nor_mirror(server, scratch, mount):
    mount("server", "-t", "tmpfs", "-o", "size=1m", "tmpfs")
    server.configure(failover=scratch / "spare", mirror=scratch / "mirror").start()
    subprocess.run(["dd", "if=/dev/zero", f"of={server.folder}/filler"], capture_output=True)
    photos = {f"DSC_{frame:04}.JPG": photo(frame, 100_000) for frame in range(41)}
    client = server.login()
    assert {store(client, name, content) for name, content in photos.items()} == {226}
    server.kill()
    (server.folder / "filler").unlink()
    server.start()
    wait_until("the queue is empty", lambda: not list((scratch / "spare").rglob("*.note")))
    assert tree(scratch / "mirror") == photos
    assert [record["original"][1:] for record in json.loads(server.command("history", "--json"))] == list(photos)


def test_without_links_a_copy_is_held_while_there_is_room_and_the_rest_is_listed(server, scratch, mount):
    card = mount("exfat", "-t", "exfat-fuse", "-o", "loop", image_of(scratch, "mkfs.exfat"))
    server.configure(root=card, mirror=scratch / "mirror").command("destination", "pause", "mirror")
    client = server.start().login()
    photos = {"small.JPG": photo(1, MB), "stays.MP4": photo(2, 25 * MB), "leaves.MP4": photo(3, 25 * MB)}
    assert {store(client, name, content) for name, content in photos.items()} == {226}
    assert outbox(server)["held_bytes"] == MB
    for name in ["small.JPG", "leaves.MP4"]:
        (card / name).unlink()
    server.command("destination", "resume", "mirror")
    wait_until("nothing waits", lambda: outbox(server)["destinations"][0]["waiting"] == 0)
    assert [(file["name"], file["undeliverable"]) for file in outbox(server)["files"]] == [("leaves.MP4", True)]
    del photos["leaves.MP4"]
    assert tree(scratch / "mirror") == photos


def test_an_idle_server_takes_up_a_fill_from_the_command_line(server):
    server.configure().start(console=("--console", "127.0.0.1:0"))
    assert store(server.login(), "a.jpg", b"a") == 226
    server.command("config", "set", "mirror", "Mirror")
    assert "The server is at it" in server.command("destination", "fill", "mirror")
    wait_until("it is copied", lambda: tree(server.folder / "Mirror") == {"a.jpg": b"a"})
