"""Nothing that a browser asks for ends an upload, and no guest keeps another out."""

import json
import resource
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from browsers import Browser, flat_jpeg, read_until
from harness import CAMDROP, run, store, wait_until

CAP = ["prlimit", "--data=200000000"]


@pytest.fixture(autouse=True)
def many_descriptors():
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)


def start(server, wrapper=CAP):
    server.configure(sync=False).start(console=("--console", "127.0.0.1:0", "--share", "127.0.0.1:0"), wrapper=wrapper)
    server.shared_at = server.events("ready")[0]["shared_at"]
    return Browser(server.events("ready")[0]["console"])


def upload(server, files):
    """Gives their records' ids."""
    with server.login() as client:
        assert all(store(client, name, content) == 226 for name, content in files.items())
    return [record["id"] for record in json.loads(server.command("history", "--json"))][-len(files) :]


def own_kilobytes(server):
    lines = Path(f"/proc/{server.process.pid}/smaps_rollup").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("Anonymous:"))


def test_progressive_pictures_wait_for_memory_or_are_refused(server):
    browser, sizes = start(server), [(6000, 4000), (8600, 5700), (3300, 2200)] * 2
    ids = upload(server, {f"{seed}.JPG": flat_jpeg(*size, True, seed) for seed, size in enumerate(sizes)})
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda id: browser.ask(f"records/{id}/preview?size=tile"), ids))
    assert [status for status, _ in answers] == [501, 501, 200] * 2
    assert b"of memory" in answers[0][1]
    upload(server, {"after.JPG": b"photo"})


def test_many_large_pictures_at_once_leave_the_server_receiving(server):
    browser = start(server)
    [id] = upload(server, {"large.JPG": flat_jpeg(800, 600)[:-2] + bytes(12_000_000) + b"\xff\xd9"})
    with ThreadPoolExecutor(30) as pool:
        assert set(pool.map(lambda _: browser.ask(f"records/{id}/preview?size=full")[0], range(30))) == {200}
    upload(server, {"after.JPG": b"photo"})


def test_memory_comes_back_after_the_last_picture(server):
    # The main thread, those for signals, printing and being woken, and three listeners.
    browser, idle_threads = start(server), 7
    ids = upload(server, {f"{seed}.JPG": flat_jpeg(3000, 2000, seed=seed) for seed in range(8)})
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda id: browser.ask(f"records/{id}/preview")[0], ids)) == {200}
    wait_until("the console rests", lambda: server.status_field("Threads") <= idle_threads)
    assert own_kilobytes(server) < 7800


def write_history(server, shots):
    """Each has a file that has been moved away, and the first and the last have five stars."""
    with (server.configure().folder / "journal.jsonl").open("w") as journal:
        for number in range(shots):
            journal.write(
                '{"v":1,"time":"2024-05-01T10:00:00+02:00","outcome":"new","user":"jane","host":"h",'
                f'"address":"192.0.2.1","original":"/{number}.JPG","path":"{number}.JPG","shot":"s{number}","size":5,'
                f'"rating":{5 * (number in [0, shots - 1])}}}\n'
            )


def test_the_command_lists_every_shot_of_a_long_history_in_little_memory(server):
    write_history(server, 200_000)
    listed = run("prlimit", "--data=24000000", CAMDROP, "--dir", server.folder, "shots").splitlines()[1:]
    assert [line.split()[-1] for line in listed] == [f"s{number}" for number in reversed(range(200_000))]


def test_shots_from_before_the_list_are_marked_zipped_and_given_sidecars(server, scratch):
    write_history(server, 60_000)

    def command(*arguments):
        asked = subprocess.run([*CAP, CAMDROP, "--dir", server.folder, "--json", *arguments], capture_output=True)
        return json.loads(asked.stdout)

    assert len(command("shots", "--sort", "captured", "--min-rating", "5")) == 1, "the list is not cut"
    assert len(command("zip", scratch / "picks.zip", "--min-rating", "5")["missing"]) == 2
    assert len(command("sidecars")["skipped"]) == 2
    assert [shot["rating"] for shot in command("mark", "s1", "--stars", "3") + command("mark", "--undo")] == [3, 0]


def test_guests_who_all_ask_for_a_large_zip_and_large_pages_leave_the_server_receiving(server):
    write_history(server, 20_000)
    guest = start(server).guest("party", server.shared_at)
    routes = ["shots.zip?check=true"] * 30 + ["shots?count=1000"] * 30
    with ThreadPoolExecutor(len(routes)) as pool:
        statuses = [status for status, _ in pool.map(guest.ask, routes)]
    assert (set(statuses[:30]) - {409}, set(statuses[30:])) == ({200}, {200})
    assert guest.ask("shots.zip?check=true")[0] == 200 and store(server.login(), "after.JPG", b"photo") == 226


def test_gaps_marks_and_pictures_together_leave_the_server_receiving(server):
    write_history(server, 200_000)
    (server.folder / "state").mkdir()
    line = '{"v":1,"shot":"s%d","mark":"%s","value":"%s","before":"0","step":%d}\n'
    marks = (line % (shot, *mark, shot) for shot in range(200_000) for mark in [("stars", "3"), ("flag", "pick")])
    (server.folder / "state/ratings.jsonl").write_text("".join(marks))
    browser = start(server)
    with server.login() as client:
        assert {store(client, f"P{seed}.JPG", flat_jpeg(3300, 2200, True, seed)) for seed in range(4)} == {226}
    previews = [f"records/{record['id']}/preview" for record in json.loads(browser.ask("recent?count=4")[1])]
    asked = [(route, "GET") for route in ["shots", "shots?day=2024-05-01", "gaps", *previews]] + [("sidecars", "POST")]
    with ThreadPoolExecutor(len(asked)) as pool:
        for _ in range(2):
            assert {status for status, _ in pool.map(lambda request: browser.ask(*request), asked)} <= {200, 501}
    assert store(server.login(), "after.JPG", b"photo") == 226


def test_three_hundred_guests_see_a_new_photo(server):
    guest = start(server).guest("party", server.shared_at)
    pages = [guest.send("events?watching=true") for _ in range(300)]
    assert all(read_until(page, b"\r\n\r\n").startswith(b"HTTP/1.1 200") for page in pages)
    [id] = upload(server, {"DSC_0001.JPG": flat_jpeg(1600, 1200)})
    assert all(read_until(page, b"DSC_0001") for page in pages)
    for request in [guest.send(f"records/{id}/preview") for _ in range(300)]:
        with request:
            assert read_until(request, b"\xff\xd9").startswith(b"HTTP/1.1 200")


def test_no_link_crowds_out_another_and_the_operator_hears(server):
    owner = start(server, ["prlimit", "--nofile=600"])
    party, editor = owner.guest("party", server.shared_at), owner.guest("editor", server.shared_at)
    [id] = upload(server, {"large.NEF": bytes(16 << 20)})
    pages = []
    while read_until(page := party.send("events"), b"\r\n\r\n").startswith(b"HTTP/1.1 200"):
        pages.append(page)
    assert len(pages) == 200
    assert "pages open" in server.warning("overload")["message"]
    stalled = [party.send(f"records/{id}/file") for _ in range(100)]
    page = editor.send("events")
    assert read_until(page, b"\r\n\r\n").startswith(b"HTTP/1.1 200") and editor.ask("shots")[0] == 200
    upload(server, {"DSC_0002.JPG": b"photo"})
    assert read_until(page, b"DSC_0002") and stalled


def test_destinations_and_folder_names_have_a_stated_limit(server):
    def refusal(*arguments):
        result = subprocess.run([CAMDROP, "--dir", server.folder, *arguments], capture_output=True, text=True)
        assert result.returncode != 0
        return result.stderr

    server.configure()
    for number in range(32):
        server.command("destination", "add", f"d{number}", "--to", f"Copies/{number}")
    assert "32 destinations" in refusal("destination", "add", "more", "--to", "Copies/more")
    assert "2048" in refusal("destination", "edit", "d0", "--to", "x" * 60_000)
    assert "2048" in refusal("config", "set", "root", "x" * 60_000)
    assert "2048" in refusal("user", "edit", "jane", "--home", "x" * 60_000)
    assert "255" in refusal("config", "set", "mirror", "x" * 256)
