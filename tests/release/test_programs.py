"""Each platform's program and library, out of the very archives that are published."""

import json
import re
import shutil
import struct
from pathlib import Path
from typing import Any

import pytest
from downloads import LINUX, MACOS, WINDOWS, call, chosen, only, receives_and_previews, unpack
from hosts import TOP, functions, run
from scenario import PHOTO, line_after, play, running, upload

FRAMEWORKS = ["CoreFoundation", "IOKit", "Security"]
DECLARED = set(functions(TOP / "include/camdrop.h"))
OF_RECEIVER = set(functions(TOP / "tests/abi/v1/camdrop.h"))


def with_receivers(platforms: dict[str, Any]) -> list[str]:
    return chosen(platforms | {f"receiver-{name}": facts for name, facts in platforms.items()})


def test_every_download_has_its_checksum(dist: Path) -> None:
    checked = {line.removesuffix(": OK") for line in run("sha256sum", "--check", "SHA256SUMS", cwd=dist).splitlines()}
    assert checked == {path.name for path in dist.iterdir()} - {"SHA256SUMS"}


@pytest.mark.parametrize("platform", chosen(LINUX))
def test_the_static_program_needs_no_other_file(platform: str, dist: Path, photo: Path, tmp_path: Path) -> None:
    program, emulator = unpack(dist, f"camdrop-*[0-9]-{platform}.tar.gz", tmp_path) / "camdrop", LINUX[platform][3]
    assert "NEEDED" not in run("readelf", "--dynamic", program)
    if emulator:
        receives_and_previews([*emulator, program], tmp_path / "folder", photo)
    else:
        (root := tmp_path / "empty").mkdir()
        shutil.copy(program, root)
        receives_and_previews(["chroot", root, "/camdrop"], root / "folder", photo, "/folder")


@pytest.mark.parametrize("platform", chosen(LINUX))
def test_the_deb_holds_that_program(platform: str, dist: Path, tmp_path: Path) -> None:
    deb = only(dist, f"camdrop_*_{LINUX[platform][1]}.deb")
    assert run("dpkg-deb", "--field", deb, "Depends") == "passwd\n"
    run("dpkg-deb", "--extract", deb, tmp_path / "deb")
    program = unpack(dist, f"camdrop-*[0-9]-{platform}.tar.gz", tmp_path) / "camdrop"
    assert (tmp_path / "deb/usr/bin/camdrop").read_bytes() == program.read_bytes()
    assert "profile send" in run("zcat", tmp_path / "deb/usr/share/man/man1/camdrop.1.gz")


@pytest.mark.parametrize("platform", with_receivers(LINUX))
def test_the_linux_library_serves_the_c_example(platform: str, dist: Path, tmp_path: Path) -> None:
    is_full, (gnu, _, _, emulator) = platform in LINUX, LINUX[platform.removeprefix("receiver-")]
    prefix = unpack(dist, f"camdrop-*[0-9]-{'library-' if is_full else ''}{platform}.tar.gz", tmp_path)
    exported = run(f"{gnu}-nm", "--dynamic", "--defined-only", "--just-symbols", prefix / "lib/libcamdrop.so")
    assert set(exported.split()) == (DECLARED if is_full else OF_RECEIVER)
    cross = ["-DCMAKE_SYSTEM_NAME=Linux", f"-DCMAKE_C_COMPILER={gnu}-gcc", f"-DCMAKE_PREFIX_PATH={prefix}"]
    run("cmake", "-S", TOP / "bindings/c", "-B", tmp_path / "build", *cross)
    run("cmake", "--build", tmp_path / "build")
    runner = [*emulator, *(["-L", f"/usr/{gnu}"] if emulator else [])]
    play([*runner, tmp_path / "build/example"])
    (tmp_path / "settings.json").write_text('{"listen": "127.0.0.1:0", "passive_ports": 0}')
    (tmp_path / "jane.usr").write_text("password=secret")
    with running([*runner, tmp_path / "build/minimal", tmp_path]) as statically_linked:
        upload(int(line_after(statically_linked, "port ")), "DSC_0001.NEF")
    assert (tmp_path / "Images/jane/DSC_0001.NEF").read_bytes() == PHOTO


@pytest.mark.parametrize("platform", chosen(WINDOWS))
def test_the_windows_program(platform: str, dist: Path, photo: Path, tmp_path: Path) -> None:
    folder = unpack(dist, f"camdrop-*[0-9]-{platform}.zip", tmp_path)
    receives_and_previews(["wine", folder / "camdrop.exe"], tmp_path / "folder", photo, f"Z:{tmp_path}/folder")
    assert "--open" in run("wine", folder / "camdrop.exe", "serve", "--help")
    assert (folder / "Start camdrop.cmd").read_bytes().startswith(b'@"%~dp0camdrop.exe" serve --open\r\n')


@pytest.mark.parametrize("platform", chosen(WINDOWS))
def test_the_windows_starter_works_from_another_folder(platform: str, dist: Path, tmp_path: Path) -> None:
    folder = unpack(dist, f"camdrop-*[0-9]-{platform}.zip", tmp_path).rename(tmp_path / "My programs")
    (tmp_path / "jane.usr").write_text("password=secret")
    (tmp_path / "settings.json").write_text('{"listen": "127.0.0.1:0", "passive_ports": 0, "console": "127.0.0.1:0"}')
    starter = ["wine", "cmd", "/c", f"Z:{folder}/Start camdrop.cmd".replace("/", "\\")]
    with running(["env", f"CAMDROP_DIR=Z:{tmp_path}", "BROWSER=hostname", *starter]) as server:
        assert server.stdout
        console = next(found[0] for line in server.stdout if (found := re.search(r"http://\S+#token=\w+", line)))
        upload(json.loads(call(console, "GET", "api/status"))["port"], "DSC_0001.NEF")
        call(console, "POST", "api/shutdown")
    assert (tmp_path / "Images/jane/DSC_0001.NEF").read_bytes() == PHOTO


@pytest.mark.parametrize("platform", with_receivers(WINDOWS))
def test_the_windows_library_serves_the_c_example_through_cmake(platform: str, dist: Path, tmp_path: Path) -> None:
    prefix, mingw = (
        unpack(dist, f"camdrop-*[0-9]-{platform}.zip", tmp_path),
        WINDOWS[platform.removeprefix("receiver-")][0],
    )
    declared = DECLARED if platform in WINDOWS else OF_RECEIVER
    exported = re.findall(r"\] (\w+)$", run(f"{mingw}-objdump", "-p", prefix / "bin/camdrop.dll"), flags=re.MULTILINE)
    assert {name for name in exported if name.startswith("camdrop")} == declared
    assert set((prefix / "lib/camdrop.def").read_text().split()[3:]) == declared
    assert {(prefix / name).is_file() for name in ["bin/Camdrop.Net.dll", "include/camdrop.hpp"]} == {
        platform in WINDOWS
    }
    cross = ["-DCMAKE_SYSTEM_NAME=Windows", f"-DCMAKE_C_COMPILER={mingw}-gcc", f"-DCMAKE_PREFIX_PATH={prefix}"]
    run("cmake", "-S", TOP / "bindings/c", "-B", tmp_path / "build", *cross)
    run("cmake", "--build", tmp_path / "build")
    play(["wine", tmp_path / "build/example.exe"], wine=True)


@pytest.mark.parametrize("platform", chosen(MACOS))
def test_the_mac_program_is_linked_to_the_system_alone(platform: str, dist: Path, tmp_path: Path) -> None:
    program = (unpack(dist, f"camdrop-*-{platform}.tar.gz", tmp_path) / "camdrop").read_bytes()
    magic, processor, _, file_type, count = struct.unpack_from("<5I", program)
    assert (magic, processor, file_type) == (0xFEEDFACF, MACOS[platform], 2)
    load_library, signature, entry_point = 0xC, 0x1D, 0x80000028
    commands, libraries, place = set(), set(), 32
    for _ in range(count):
        command, size, name = struct.unpack_from("<3I", program, place)
        commands.add(command)
        if command == load_library:
            libraries.add(program[place + name : place + size].rstrip(b"\0").decode())
        place += size
    frameworks = {f"/System/Library/Frameworks/{name}.framework/Versions/A/{name}" for name in FRAMEWORKS}
    assert libraries == {"/usr/lib/libSystem.B.dylib", *frameworks} and entry_point in commands
    # Apple's processors run nothing that is unsigned.
    assert signature in commands or platform == "macos-x86_64"
