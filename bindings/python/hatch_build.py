"""Puts the library, the program and the licences into the wheel, and the Rust source into the sdist.

Cargo builds the first two, unless $CAMDROP_LIBRARY names a library that is built already. Then $CAMDROP_PROGRAM may
name the program, $CAMDROP_PLATFORM the wheel's platform tag, and $CAMDROP_NOTICES one more licence file.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

LICENCES = ["LICENSE-APACHE", "LICENSE-MIT"]
CRATE = ["Cargo.toml", "Cargo.lock", "README.md", "build.rs", "cbindgen.toml", "src", *LICENCES]


def library_name(platform: str) -> str:
    if platform.startswith("win"):
        return "camdrop.dll"
    return "libcamdrop.dylib" if platform.startswith("macosx") else "libcamdrop.so"


def build_with_cargo(crate: Path, platform: str) -> tuple[Path, Path]:
    """The library and the program."""
    if not shutil.which("cargo"):
        sys.exit("camdrop is built from source here, which needs Rust (https://rustup.rs). Or install a wheel.")
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=crate, check=True)
    built = crate / os.environ.get("CARGO_TARGET_DIR", "target") / "release"
    return built / library_name(platform), built / ("camdrop.exe" if platform.startswith("win") else "camdrop")


def given(variable: str) -> Path | None:
    return Path(os.environ[variable]).resolve() if os.environ.get(variable) else None


class NativeHook(BuildHookInterface):  # type: ignore[type-arg]  # its parameters differ between releases
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        crate = root / "crate" if (root / "crate").is_dir() else root.parent.parent
        if self.target_name == "sdist":
            # Cargo wants to see each test program that the manifest names.
            for path in [*(crate / name for name in CRATE), *crate.glob("tests/*/main.rs")]:
                build_data["force_include"][str(path)] = f"crate/{path.relative_to(crate).as_posix()}"
        else:
            self.fill_wheel(crate, build_data)

    def fill_wheel(self, crate: Path, build_data: dict[str, Any]) -> None:
        platform = os.environ.get("CAMDROP_PLATFORM") or sysconfig.get_platform().replace("-", "_").replace(".", "_")
        library, program = given("CAMDROP_LIBRARY"), given("CAMDROP_PROGRAM")
        if not library:
            library, program = build_with_cargo(crate, platform)
        build_data["force_include"][str(library)] = f"camdrop/{library_name(platform)}"
        if program:
            build_data["shared_scripts"][str(program)] = program.name
        licences = f"camdrop-{self.metadata.version}.dist-info/licenses"
        for file in filter(None, [*(crate / name for name in LICENCES), given("CAMDROP_NOTICES")]):
            build_data["force_include"][str(file)] = f"{licences}/{file.name}"
        build_data["pure_python"] = False
        # ctypes ties it to no version of Python.
        build_data["tag"] = f"py3-none-{platform}"
