"""Builds hosts, and reads headers."""

import re
import shlex
import subprocess
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
HERE = TOP / "tests/abi"
STRICT = ["-pedantic", "-Wall", "-Wextra", "-Wshadow", "-Wconversion", "-Werror"]
VALGRIND = ["valgrind", "-q", "--error-exitcode=99", "--leak-check=full", "--show-possibly-lost=no"]
VALGRIND += ["--errors-for-leak-kinds=definite,indirect"]


def run(*command: str | Path, cwd: Path | None = None) -> str:
    result = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd, timeout=600)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def pkg_config(*options: str) -> list[str]:
    return shlex.split(run("pkg-config", *options, "camdrop"))


def without_comments(header: Path) -> str:
    return re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.DOTALL)


def functions(header: Path) -> dict[str, list[tuple[str, str]]]:
    """Each function's parameters, as type and name."""
    found = re.findall(r"CAMDROP_CALL (camdrop_\w+)\((.*?)\);", without_comments(header), flags=re.DOTALL)
    return {name: re.findall(r"(\w[\w *]*?[ *])(\w+)(?:,|$)", parameters) for name, parameters in found}


def constants(header: Path) -> dict[str, int]:
    return {name: int(value) for name, value in re.findall(r"#define (CAMDROP_\w+) (-?\d+)", header.read_text())}
