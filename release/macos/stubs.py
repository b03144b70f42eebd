"""Writes what a linker needs to know of Apple's frameworks into a folder: their paths, and the names in them.

Apple's SDK has such files, but may be used only on a Mac. These take the names from Rust's declarations instead.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

# The crate that declares each framework. camdrop declares what it uses of IOKit itself.
FRAMEWORKS = {"CoreFoundation": "core-foundation-sys", "Security": "security-framework-sys", "IOKit": None}
OUR_PREFIXES = {"CoreFoundation": "CF", "Security": "Sec", "IOKit": "IO"}
TARGETS = "targets: [ x86_64-macos, arm64-macos ]"


def declared_in(folder: Path) -> set[str]:
    source = "".join(path.read_text() for path in folder.glob("*.rs"))
    plain = re.findall(r"^ +(?:pub )?(?:fn|static) ([a-z]*[A-Z]\w+) ?[(:]", source, flags=re.MULTILINE)
    through_a_macro = re.findall(r"=> (kSec\w+)", source)
    return {*plain, *through_a_macro}


def main(into: Path) -> None:
    command = ["cargo", "metadata", "--locked", "--format-version=1", "--filter-platform=aarch64-apple-darwin"]
    packages = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)["packages"]
    sources = {package["name"]: Path(package["manifest_path"]).with_name("src") for package in packages}
    ours = declared_in(sources["camdrop"] / "sys/unix/macos")
    into.mkdir(parents=True, exist_ok=True)
    for framework, crate in FRAMEWORKS.items():
        names = {name for name in ours if name.startswith(OUR_PREFIXES[framework])}
        symbols = ", ".join(f"_{name}" for name in sorted(names | (declared_in(sources[crate]) if crate else set())))
        path = f"/System/Library/Frameworks/{framework}.framework/Versions/A/{framework}"
        lines = ["--- !tapi-tbd", "tbd-version: 4", TARGETS, f"install-name: '{path}'", "exports:", f"  - {TARGETS}"]
        (into / f"{framework}.tbd").write_text("\n".join([*lines, f"    symbols: [ {symbols} ]", "...", ""]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
