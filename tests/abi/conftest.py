"""The hosts are built against an installed prefix, which $CAMDROP_PREFIX names; `.ci/run bindings` makes it."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def prefix() -> Path:
    return Path(os.environ["CAMDROP_PREFIX"])


@pytest.fixture(autouse=True)
def environment(prefix: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PKG_CONFIG_PATH", str(prefix / "lib/pkgconfig"))
    monkeypatch.setenv("LD_LIBRARY_PATH", str(prefix / "lib"))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
