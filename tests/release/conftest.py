"""The downloads that release/make has built, in the folder that $CAMDROP_DIST names; `.ci/run release` does both."""

import os
from pathlib import Path

import pytest
from hosts import run


@pytest.fixture(scope="session")
def dist() -> Path:
    return Path(os.environ["CAMDROP_DIST"])


@pytest.fixture(scope="session")
def photo(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Too large for a screen, so that its preview has to be decoded and scaled."""
    path = tmp_path_factory.mktemp("photo") / "DSC_0001.JPG"
    run("convert", "-size", "3200x1600", "xc:red", "-quality", "90", path)
    return path
