"""What changes while a card is checked or imported, and imports that would leave a file unstored."""

import json
import subprocess

import pytest
from harness import CAMDROP, photo, tree

PHOTOS = {f"DSC_000{number}.NEF": photo(number, 20_000) for number in [1, 2]}


@pytest.fixture
def card(scratch):
    (scratch / "card/DCIM").mkdir(parents=True)
    for name, content in PHOTOS.items():
        (scratch / "card/DCIM" / name).write_bytes(content)
    return scratch / "card"


def imported(server, card, *options):
    return json.loads(server.command("--json", "import", card, "--user", "jane", *options))


def after_second_photo(server, script):
    """The first has been compared by then, and the verdict waits for the program."""
    hook = f'cd "{server.root}/DCIM" && [ -e DSC_0002.NEF ] && mkdir "{server.folder}.once" || exit 0; {script}'
    return server.configure(on_stored=["sh", "-c", hook])


@pytest.mark.parametrize(
    ("script", "state"),
    [
        ("mkdir .Trash && mv DSC_0001.NEF .Trash", "missing"),
        ("rm DSC_0001.NEF", "moved"),
        ("echo edited >>DSC_0001.NEF", "different"),
        ("head -c 20000 /dev/zero >new && touch -r DSC_0001.NEF new && mv new DSC_0001.NEF", "different"),
        ("touch -r DSC_0001.NEF ../date && echo edit 1<>DSC_0001.NEF && touch -r ../date DSC_0001.NEF", "different"),
        ("ln DSC_0001.NEF ../link", "stored"),
        ("mv DSC_0001.NEF ../kept.NEF", "stored"),
        ("touch -d yesterday DSC_0001.NEF", "stored"),
    ],
)
def test_a_copy_counts_only_as_it_is_at_the_end(server, card, script, state):
    verdict = imported(after_second_photo(server, script), card)
    assert [file["state"] for file in verdict["files"]] == [state, "stored"]
    assert verdict["passed"] == (state == "stored")


@pytest.mark.parametrize("script", ["echo new >CARD/DCIM/DSC_0003.NEF", "echo more >>CARD/DCIM/DSC_0001.NEF"])
def test_a_card_that_changes_during_the_check_does_not_pass(server, card, script):
    verdict = imported(after_second_photo(server, script.replace("CARD", str(card))), card)
    assert not verdict["passed"] and "The card was changed" in verdict["summary"]


def test_a_file_is_imported_beside_a_stored_one_that_has_grown(server, card):
    assert imported(server.configure(), card)["passed"]
    with (server.root / "DCIM/DSC_0001.NEF").open("ab") as stored:
        stored.write(b"a program's trailer")
    assert imported(server, card, "--all")["passed"]
    assert tree(server.root)["DCIM/DSC_0001-2.NEF"] == PHOTOS["DSC_0001.NEF"]


def test_a_cards_folder_with_the_name_of_a_bin_is_imported_under_another(server, card):
    (card / "DCIM").rename(card / "Trash")
    assert imported(server.configure(), card)["passed"]
    assert tree(server.root) == {f"Card-Trash/{name}": content for name, content in PHOTOS.items()}


def test_nothing_is_imported_while_the_server_folder_is_on_the_card(server, card, scratch):
    server.folder = card / "camdrop"
    before = tree(server.configure(root=scratch / "Photos").folder)
    importing = [CAMDROP, "--dir", server.folder, "import", card, "--user", "jane"]
    assert "on the card itself" in subprocess.run(importing, capture_output=True, text=True).stderr
    assert tree(server.folder) == before
