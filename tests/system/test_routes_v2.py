"""What release 1.1 answered on the routes that need a mounted card, which `tests/scripts_v2` has only as refusals.

More keys may be added. If this fails, so does somebody's script: mend the program, and never edit this file.
"""

import json
import os

from browsers import Browser
from harness import photo, run, store, wait_until

PROMISED = {
    "started": """
        .also:str .card:str .progress.bytes:int .progress.files:int .progress.stage:str .progress.total_bytes:int
        .progress.total_files:int .running:bool .started:str
    """,
    "checked": """
        .also:str .card:str .error:NoneType .progress.bytes:int .progress.files:int .progress.stage:str
        .progress.total_bytes:int .progress.total_files:int .running:bool .started:str .verdict.card:str
        .verdict.different:int .verdict.files:list .verdict.files[].copy:NoneType .verdict.files[].imported:bool
        .verdict.files[].note:NoneType .verdict.files[].path:str .verdict.files[].size:int .verdict.files[].state:str
        .verdict.ignored:list .verdict.ignored[]:str .verdict.ignored_count:int .verdict.imported:int
        .verdict.missing:int .verdict.moved:int .verdict.not_imported:int .verdict.passed:bool .verdict.remarks:list
        .verdict.stored:int .verdict.summary:str .verdict.unlisted:int .verdict.unreadable:int
    """,
    "cancelled": """
        .also:NoneType .card:str .error:NoneType .progress.bytes:int .progress.files:int .progress.stage:str
        .progress.total_bytes:int .progress.total_files:int .running:bool .started:str .verdict.card:str
        .verdict.different:int .verdict.files:list .verdict.ignored:list .verdict.ignored[]:str
        .verdict.ignored_count:int .verdict.imported:int .verdict.missing:int .verdict.moved:int
        .verdict.not_imported:int .verdict.passed:bool .verdict.remarks:list .verdict.stored:int .verdict.summary:str
        .verdict.unlisted:int .verdict.unreadable:int
    """,
    "sent": """
        .files:list .files[]:str .has_secrets:bool .notes:list .notes[]:str
    """,
}


def facts(value, path=""):
    if isinstance(value, dict):
        return {fact for key, inner in value.items() for fact in facts(inner, f"{path}.{key}")}
    if isinstance(value, list):
        return {f"{path}:list"}.union(*(facts(inner, f"{path}[]") for inner in value))
    return {f"{path}:{type(value).__name__}"}


def test_the_routes_for_a_card_answer_with_the_keys_that_they_had(server, scratch, mount):
    run("truncate", "-s", "16M", scratch / "card.img")
    run("mkfs.ext4", "-q", scratch / "card.img")
    card = mount("card", "-o", "loop", scratch / "card.img")
    (card / "DCIM").mkdir()
    for number in [1, 2]:
        (card / f"DCIM/DSC_000{number}.JPG").write_bytes(photo(number, 20_000))
    (card / "NIKON001.DSC").write_text("housekeeping")
    # Only the server sees the loop device as removable.
    (scratch / "yes").write_text("1\n")
    flag = f"/sys/dev/block/{os.major(card.stat().st_dev)}:{os.minor(card.stat().st_dev)}/removable"
    wrapper = ["unshare", "--mount", "sh", "-c", f'mount --bind {scratch}/yes {flag} && exec "$@"', "sh"]
    server.configure().start(console=("--console", "127.0.0.1:0"), wrapper=wrapper)
    assert store(server.login(), "DSC_0001.JPG", photo(1, 20_000)) == 226
    browser, answers = Browser(server.events("ready")[0]["console"]), {}

    def ask(method, route, body=None):
        status, content = browser.ask(route, method, body)
        assert status == 200, content
        return json.loads(content)

    def ended():
        report = ask("GET", "card-check")
        return not report["running"] and report

    assert str(card) in ask("GET", "cards") and str(card) in ask("GET", "removable-volumes")
    started = ask("POST", "card-check", {"card": str(card), "also": str(server.root), "allow_moved": True})
    answers["started"] = {key: started[key] for key in ["card", "also", "started", "running", "progress"]}
    answers["checked"] = wait_until("the check ends", ended)
    ask("POST", "card-check", {"card": str(card), "import_as": "jane", "import_all": True})
    assert wait_until("the import ends", ended)["verdict"]["imported"] == 1
    answers["cancelled"] = ask("DELETE", "card-check")
    profile = {"name": "yard", "server_address": "192.0.2.2", "login": "jane", "camera_address": "dhcp"}
    ask("POST", "profiles", profile | {"adapter": "127.0.0.1", "network_name": ""})
    answers["sent"] = ask("POST", "profiles/yard/send", {"card": str(card), "replace": True})
    for step, answer in answers.items():
        assert set(PROMISED[step].split()) <= facts(answer), step
