"""The wheel, installed in a clean environment outside the checkout."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from hosts import HERE, TOP, constants, functions, run
from scenario import play

PACKAGE = TOP / "bindings/python"


@pytest.fixture(scope="module")
def python(prefix: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    home = tmp_path_factory.mktemp("python")
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
    library = f"CAMDROP_LIBRARY={prefix / 'lib/libcamdrop.so'}"
    run("env", library, *pip, "wheel", "--no-build-isolation", "--wheel-dir", home, PACKAGE)
    [wheel] = home.glob("camdrop-*-py3-none-linux_*.whl")
    run(sys.executable, "-m", "venv", "--without-pip", home / "venv")
    run(*pip, "--python", home / "venv/bin/python", "install", "--no-index", wheel)
    return home / "venv/bin/python"


@pytest.fixture(autouse=True)
def only_the_wheel(environment: None, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.delenv("LD_LIBRARY_PATH")


def test_the_example_runs_and_checks_against_the_installed_types(python: Path, tmp_path: Path) -> None:
    example = shutil.copy(PACKAGE / "example.py", tmp_path)
    play([python, PACKAGE / "example.py"])
    mypy = [sys.executable, "-m", "mypy", "--strict", f"--cache-dir={os.devnull}"]
    run(*mypy, f"--python-executable={python}", example, cwd=tmp_path)


def test_the_package(python: Path, tmp_path: Path) -> None:
    run(python, "-Werror", HERE / "package_checks.py", cwd=tmp_path)


def test_each_kind_of_event_has_its_class(python: Path) -> None:
    listing = "from camdrop.events import _KINDS\nfor number, kind in _KINDS.items(): print(kind.__name__, number)"
    declared = [item for item in constants(TOP / "include/camdrop.h").items() if "_EVENT_" in item[0]]
    expected = [f"{name.removeprefix('CAMDROP_EVENT_').title().replace('_', '')} {number}" for name, number in declared]
    assert run(python, "-c", listing).splitlines() == expected


def test_the_package_wraps_every_call_that_json_and_polling_do_not_replace() -> None:
    source = "".join(path.read_text() for path in PACKAGE.glob("src/camdrop/*.py"))
    wrapped = {f"camdrop_{name}" for name in re.findall(r'"(\w+)"', source)}
    left = {name for name in functions(TOP / "include/camdrop.h") if not re.search("_value_|_free$", name)} - wrapped
    assert left == {"camdrop_abi_version", "camdrop_server_folder", "camdrop_server_set_callback"}
