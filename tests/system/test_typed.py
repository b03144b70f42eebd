"""Files, days and paths as people type them; some depend on the account's home, rights and disks."""

import csv
import ftplib
import json
import os
import subprocess

import pytest
from harness import AS_NOBODY, CAMDROP, store, tree, wait_until


def attempt(*command, home):
    environment = {key: value for key, value in os.environ.items() if key != "CAMDROP_DIR"} | {"HOME": str(home)}
    return subprocess.run(command, capture_output=True, text=True, env=environment)


def problems(server):
    return " ".join(attempt(CAMDROP, "--dir", server.folder, "check", home=server.folder).stderr.split())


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


def test_one_curly_quote_is_understood(server):
    server.configure()
    settings = '{\n  "root": "Weddings”,\n  "failover": "My “spare” disk", "listen”: "127.0.0.1:0"\n}\n'
    (server.folder / "settings.json").write_text(settings)
    read = json.loads(server.command("check", "--json"))["settings"]
    assert (read["root"], read["failover"], read["listen"]) == ("Weddings", "My “spare” disk", "127.0.0.1:0")


@pytest.mark.parametrize(
    "name",
    ["jobs.json", "links.json", "volumes.json", "clocks.json", "sharing-address", "ratings.jsonl", "favourites.jsonl"],
)
def test_a_broken_state_file_is_named_everywhere_and_costs_no_photo(server, name):
    server.configure().command("job", "start", "Cup")
    (server.folder / "state" / name).write_text('{"version": 1, "jobs": [\n')
    for command in ["check", "doctor"]:
        answer = attempt(CAMDROP, "--dir", server.folder, command, home=server.folder)
        assert name in answer.stdout + answer.stderr
    server.launch("--console", "127.0.0.1:0")
    server.wait_for_output("#token=")
    server.port = json.loads(server.command("status", "--json"))["port"]
    assert store(server.login(), "a.jpg", b"a") == 226
    assert name in server.command("warnings") or name.endswith(".jsonl"), "a torn line is no lasting fault"


def test_a_day_is_understood_unless_it_is_ambiguous(server):
    assert store(server.configure().start().login(), "a.jpg", b"a") == 226
    today = json.loads(server.command("history", "--json"))[0]["time"][:10]
    for day in ["Today", " TODAY", today.replace("-", "/"), today.replace("-", ".")]:
        assert all("a" in server.command(command, "--day", day).split("\n")[1] for command in ["history", "shots"])
    refused = attempt(CAMDROP, "--dir", server.folder, "history", "--day", "01/02/2026", home=server.folder)
    assert refused.returncode == 2 and "2003-12-20" in refused.stderr


def test_a_space_after_a_users_name_counts_and_is_pointed_to(server):
    server.configure(jane="username=jane \nhome=").start()
    checked = attempt(CAMDROP, "--dir", server.folder, "check", home=server.folder)
    assert "jane.usr line 2: the user's name begins or ends with a space" in " ".join(checked.stderr.split())
    with pytest.raises(ftplib.error_perm, match="530"):
        server.login()
    assert "ends with a space" in server.warning("mistyped_user")["fix"]
    assert store(server.login("jane "), "a.jpg", b"a") == 226


def test_the_list_of_roots_is_read_in_utf_16_and_named_when_it_is_broken(server, scratch):
    server.configure(mirror=scratch / "mirror").command("destination", "pause", "mirror")
    assert store(server.start().login(), "a.jpg", b"a") == 226
    server.kill()
    server.command("config", "set", "root", "Later")
    roots = server.folder / "state/outbox/roots.json"
    roots.write_text(roots.read_text(), encoding="utf-16")
    assert "a.jpg" in server.command("outbox")
    roots.write_text("{")
    assert "roots.json is damaged" in attempt(CAMDROP, "--dir", server.folder, "check", home=server.folder).stderr


def test_an_emptied_root_certificate_is_made_again_from_its_key(server):
    first = server.configure().command("certificate")
    (server.folder / "tls/ca.pem").write_text("")
    assert server.command("certificate") == first


@pytest.mark.parametrize("name", ["settings.json", "destinations.json"])
@pytest.mark.parametrize("content", [b"", bytes(90)])
def test_a_file_that_a_power_cut_has_emptied_is_warned_of(server, name, content):
    (server.configure().folder / name).write_bytes(content)
    assert f"{name}: it is empty" in attempt(CAMDROP, "--dir", server.folder, "check", home=server.folder).stderr


def test_a_journal_in_a_code_page_is_read_or_the_encoding_is_named(server):
    journal = server.configure().folder / "journal.jsonl"
    line = '{"v":1,"time":"2024-05-01T10:00:00+02:00","outcome":"new","user":"%s","host":"h","address":"192.0.2.1",'
    line += '"original":"/a.jpg","path":"a.jpg","size":5}\n'
    journal.write_text(line % "Zoë", encoding="cp1252")
    assert [record["user"] for record in json.loads(server.command("history", "--json"))] == ["Zoë"]
    journal.write_bytes((line % "jane").replace("\n", "\r").encode() * 2)
    assert len(json.loads(server.command("history", "--json"))) == 2
    journal.write_text(line % "Мария", encoding="cp1251")
    assert "or not UTF-8, are left out: 1" in problems(server)


def test_a_damaged_list_of_disks_is_named_with_its_line_and_left_to_be_corrected(server, scratch):
    (server.configure().folder / "state").mkdir(exist_ok=True)
    (server.folder / "state/volumes.json").write_text('{\n"/photos": nul}')
    (scratch / "card").mkdir()
    (scratch / "card/b.jpg").write_text("b")
    assert store(server.start().login(), "a.jpg", b"a") == 226
    assert "volumes.json is damaged" in server.command("--json", "import", scratch / "card", "--user", "jane")
    assert "volumes.json is damaged: expected ident at line 2" in problems(server)


def test_check_names_a_damaged_note_and_counts_damaged_receipts(server, scratch):
    server.configure(mirror=scratch / "mirror").start()
    assert store(server.login(), "a.jpg", b"a") == 226
    wait_until("it is mirrored", lambda: not json.loads(server.command("outbox", "--json"))["files"])
    server.command("destination", "pause", "mirror")
    assert store(server.login(), "b.jpg", b"b") == 226
    server.kill()
    [*_, note], [receipts] = sorted(server.root.rglob("*.note")), server.folder.rglob("sent-*.jsonl")
    note.write_text("{,}\n")
    receipts.write_text("{,}\n")
    assert f"{note.name}: it is damaged" in problems(server) and "state/outbox: lines that are damaged" in problems(
        server
    )


def test_a_bare_ampersand_in_a_template_is_pointed_to(server, scratch):
    (scratch / "own.xmp").write_text('<x:xmpmeta xmlns:x="adobe:ns:meta/">\n<a b="Smith & Sons"/></x:xmpmeta>')
    importing = [CAMDROP, "--dir", server.configure().folder, "caption", "job", "--from", scratch / "own.xmp"]
    assert "(line 2); write each & as &amp;" in attempt(*importing, home=scratch).stderr


def test_a_list_of_destinations_in_a_foreign_code_page_says_why_it_is_garbled(server):
    text = '{"version": 1, "destinations": [{"name": "desk", "to": "Редакция"}]}'
    (server.configure().folder / "destinations.json").write_text(text, encoding="cp1251")
    listed = attempt(CAMDROP, "--dir", server.folder, "destination", "list", home=server.folder)
    assert "desk" in listed.stdout and "save it as UTF-8" in " ".join(listed.stderr.split())


def test_a_roster_with_a_line_break_in_a_cell_is_refused_for_that(server, scratch):
    (scratch / "team.txt").write_text('h7\t"Ann\nLee"\n')
    adding = [CAMDROP, "--dir", server.configure().folder, "caption", "codes", scratch / "team.txt"]
    assert "may not hold a tab or a line break" in " ".join(attempt(*adding, home=scratch).stderr.split())


def test_the_csv_names_the_job_that_a_shot_was_moved_to(server):
    server.configure().command("job", "start", "Smith")
    server.command("job", "start", "Jones")
    assert store(server.start().login(), "a.jpg", b"a") == 226
    [shot] = json.loads(server.command("shots", "--json"))
    server.command("mark", shot["id"], "--job", "Smith")
    [row] = csv.DictReader(server.command("history", "--job", "Smith", "--csv").splitlines())
    assert row["job"] == "Smith"
