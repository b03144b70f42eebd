"""Plays the cameras for the example of any binding: `scenario.py [--wine] COMMAND...`.

The example gets a new server folder as its last argument. It must add the user jane, print its port, drop a client
that gets the password wrong, print where curl's upload was stored, and end with status 0.
"""

import contextlib
import os
import random
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

# Only a failing test waits this long.
PATIENCE = 120
PHOTO = random.Random(1).randbytes(3_000_000)


@contextlib.contextmanager
def running(command: Sequence[str | Path]) -> Iterator["subprocess.Popen[str]"]:
    """A program that is ended when the block or the patience is, so that no read of its output hangs."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", start_new_session=True) as program:

        def end() -> None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(program.pid, signal.SIGKILL)

        watchdog = threading.Timer(PATIENCE, end)
        watchdog.start()
        try:
            yield program
        finally:
            watchdog.cancel()
            end()


def line_after(program: "subprocess.Popen[str]", lead: str) -> str:
    """The rest of the program's next line, which must begin with `lead`."""
    assert program.stdout
    line: str = program.stdout.readline().rstrip("\n")
    assert line.startswith(lead), f"expected {lead!r}, got {line!r}"
    return line.removeprefix(lead)


def upload(port: int, name: str, content: bytes = PHOTO) -> None:
    command = ["curl", "-sS", "--noproxy", "*", "-T", "-", "-u", "jane:secret", f"ftp://127.0.0.1:{port}/{name}"]
    subprocess.run(command, input=content, check=True, timeout=PATIENCE)


def get_dropped(port: int) -> None:
    """The server would let this client try again, so only the host can have closed the connection."""
    with socket.create_connection(("127.0.0.1", port), PATIENCE) as client, contextlib.suppress(ConnectionResetError):
        client.sendall(b"USER jane\r\nPASS wrong\r\n")
        while client.recv(4096):
            pass


def play(command: Sequence[str | Path], wine: bool = False) -> None:
    def as_seen(path: Path) -> str:
        return "Z:" + str(path).replace("/", "\\") if wine else str(path)

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve()
        (folder / "settings.json").write_text(f'{{"login_timeout": {2 * PATIENCE}}}')
        with running([*command, as_seen(folder)]) as example:
            port = int(line_after(example, "port "))
            get_dropped(port)
            assert line_after(example, "dropped ") == "1"
            upload(port, "Z%C3%BCrich/DSC_0001.NEF")
            stored = folder / "Images/jane/Zürich/jane_0001.NEF"
            assert line_after(example, "stored ") == as_seen(stored)
            assert example.wait(PATIENCE) == 0
        assert stored.read_bytes() == PHOTO
        assert "password_hash=" in (folder / "jane.usr").read_text()


if __name__ == "__main__":
    under_wine = sys.argv[1] == "--wine"
    play(sys.argv[1 + under_wine :], under_wine)
    print(f"{Path(sys.argv[-1]).name} received an upload, dropped a session and ended cleanly")
