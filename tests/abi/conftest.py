"""The hosts are built against an installed prefix, which $CAMDROP_PREFIX names; `.ci/run bindings` makes it."""

import os
from pathlib import Path

import pytest
from hosts import raw_file


@pytest.fixture(scope="session")
def prefix() -> Path:
    return Path(os.environ["CAMDROP_PREFIX"])


@pytest.fixture(autouse=True)
def environment(prefix: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PKG_CONFIG_PATH", str(prefix / "lib/pkgconfig"))
    monkeypatch.setenv("LD_LIBRARY_PATH", str(prefix / "lib"))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


@pytest.fixture(scope="session")
def raw(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return raw_file(tmp_path_factory.mktemp("raw") / "DSC_0001.NEF")
