"""Unpacks a download, and plays a camera and a browser for it."""

import json
import os
import shutil
import subprocess
import urllib.request
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hosts import run
from scenario import PATIENCE, running

Command = Sequence[str | Path]

# Each platform's compiler prefix, Debian architecture and wheel tag, and what runs its programs.
LINUX: dict[str, tuple[str, str, str, list[str]]] = {
    "linux-x86_64": ("x86_64-linux-gnu", "amd64", "x86_64", []),
    "linux-arm64": ("aarch64-linux-gnu", "arm64", "aarch64", ["qemu-aarch64"]),
    "linux-armv7": ("arm-linux-gnueabihf", "armhf", "armv7l", ["qemu-arm"]),
}
WINDOWS = {"windows-x64": ("x86_64-w64-mingw32", "win_amd64"), "windows-x86": ("i686-w64-mingw32", "win32")}
MACOS = {"macos-arm64": 0x0100000C, "macos-x86_64": 0x01000007}


def chosen(platforms: dict[str, Any]) -> list[str]:
    """Those that $CAMDROP_PLATFORMS names, if it names any."""
    wanted = os.environ.get("CAMDROP_PLATFORMS", "").split()
    return [platform for platform in platforms if platform in wanted or not wanted]


def only(folder: Path, pattern: str) -> Path:
    [found] = folder.glob(pattern)
    return found


def unpack(dist: Path, pattern: str, into: Path) -> Path:
    """Gives the one folder that an archive holds."""
    archive = only(dist, pattern)
    shutil.unpack_archive(archive, into / "unpacked")
    return only(into / "unpacked", "camdrop-*")


def receives_and_previews(program: Command, folder: Path, photo: Path, as_seen: str | None = None) -> None:
    """`as_seen` is the server folder's path for the program, if that differs."""
    folder.mkdir()
    (folder / "jane.usr").write_text("password=secret")
    (folder / "settings.json").write_text('{"listen": "127.0.0.1:0", "passive_ports": 0, "login_timeout": 600}')
    with running([*program, "--dir", as_seen or folder, "serve", "--json", "--console", "127.0.0.1:0"]) as server:
        assert server.stdout
        ready = json.loads(server.stdout.readline())
        for name, options in [("plain.JPG", []), ("secure.JPG", ["--ssl-reqd", "--insecure"])]:
            url = f"ftp://jane:secret@127.0.0.1:{ready['status']['port']}/{name}"
            run("curl", "-sS", "--noproxy", "*", *options, "-T", photo, url)
            assert (folder / "Images/jane" / name).read_bytes() == photo.read_bytes()
        stored = next(event for event in map(json.loads, server.stdout) if event["kind"] == "stored")
        preview = call(ready["console"], "GET", f"api/records/{stored['id']}/preview?size=screen")
        describe = ["convert", "jpeg:-", "-format", "%w %[fx:mean.r>0.9&&mean.g<0.1]", "info:"]
        width, is_red = subprocess.run(describe, input=preview, capture_output=True, check=True).stdout.split()
        assert 1400 <= int(width) <= 2560 and is_red == b"1"
        call(ready["console"], "POST", "api/shutdown")
        assert server.wait(PATIENCE) == 0


def call(console: str, method: str, route: str) -> bytes:
    origin, token = console.split("#token=")
    request = urllib.request.Request(origin + route, method=method, headers={"Authorization": f"Bearer {token}"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=PATIENCE) as answer:
        return bytes(answer.read())
