"""Puts the shared library into the wheel: the file that $CAMDROP_LIBRARY names, else a release that cargo builds."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

NAME = {"win32": "camdrop.dll", "darwin": "libcamdrop.dylib"}.get(sys.platform, "libcamdrop.so")


def build_library(top: Path) -> Path:
    subprocess.run(["cargo", "build", "--release", "--locked", "--lib"], cwd=top, check=True)
    return top / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / NAME


class LibraryHook(BuildHookInterface):  # type: ignore[type-arg]  # its parameters differ between releases
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        library = os.environ.get("CAMDROP_LIBRARY") or build_library(Path(self.root).parent.parent)
        build_data["force_include"][str(Path(library).resolve())] = f"camdrop/{NAME}"
        build_data["pure_python"] = False
        # ctypes ties it to no version of Python.
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
