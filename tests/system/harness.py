"""Runs the real program, named by $CAMDROP, for the system tests."""

import contextlib
import ftplib
import json
import os
import random
import socket
import struct
import subprocess
import time
from pathlib import Path

CAMDROP = os.environ["CAMDROP"]
SHARED = Path(__file__).resolve().parents[3] / "shared"
PATIENCE = 60
AS_NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]


def run(*command, **options):
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True, timeout=600, **options)
    assert result.returncode == 0, f"{command}: {result.stdout}{result.stderr}"
    return result.stdout


def wait_until(what, condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited in vain until {what}"
        time.sleep(0.002)
    return result


def photo(seed, size):
    return random.Random(seed).randbytes(size)


def tree(root):
    """The files that a photographer sees."""
    files = (path for path in root.rglob("*") if path.is_file() and ".camdrop" not in path.parts)
    return {str(path.relative_to(root)): path.read_bytes() for path in files}


def store(client, name, content):
    """Gives the last reply's code."""
    try:
        # A server that gives up closes the data connection, and says why in its reply.
        with client.transfercmd(f"STOR {name}") as data, contextlib.suppress(ConnectionError):
            data.sendall(content)
        return int(client.getline()[:3])
    except ftplib.Error as refusal:
        return int(str(refusal)[:3])


def break_off(client, name, content):
    data = client.transfercmd(f"STOR {name}")
    data.sendall(content)
    wait_until("the bytes have arrived", lambda: f": {len(content)} bytes" in client.sendcmd("STAT"))
    data.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    data.close()
    assert client.getline().startswith("426")


class Server:
    """`camdrop serve` on loopback, with the user jane, whose password is pw and whose home is the root."""

    def __init__(self, folder):
        self.folder = folder
        self.root = folder / "Images"
        self.output = folder.with_suffix(".out")
        self.process = None

    def configure(self, jane="home=", **settings):
        self.folder.mkdir(exist_ok=True)
        values = {"listen": "127.0.0.1:0", "passive_ports": "0", **settings}
        (self.folder / "settings.json").write_text(json.dumps(values, default=str))
        if jane is not None:
            (self.folder / "jane.usr").write_text(f"password=pw\n{jane}\n")
        return self

    def launch(self, *arguments, wrapper=(), program=CAMDROP, **options):
        with self.output.open("w") as output:
            options = {"stdout": output, "stderr": output, **options}
            self.process = subprocess.Popen([*wrapper, program, "--dir", self.folder, "serve", *arguments], **options)

    def wait_for_output(self, text):
        def found():
            is_running = self.process.poll() is None
            printed = self.output.read_text()
            assert is_running or text in printed, printed
            return text in printed and printed.endswith("\n") and printed

        return wait_until(f"the server prints {text!r}", found)

    def start(self, console=("--no-console",), **options):
        self.launch("--json", *console, **options)
        self.wait_for_output('"kind":"ready"')
        self.port = self.events("ready")[0]["status"]["port"]
        return self

    def events(self, kind):
        lines = self.output.read_text().split("\n")[:-1]
        return [
            event for event in (json.loads(line) for line in lines if line.startswith("{")) if event["kind"] == kind
        ]

    def warning(self, kind):
        def found():
            return [event["warning"] for event in self.events("warning") if event["warning"]["kind"] == kind]

        return wait_until(f"a warning about {kind}", found)[-1]

    def login(self, user="jane", password="pw"):
        client = ftplib.FTP(timeout=PATIENCE)
        client.connect("127.0.0.1", self.port)
        client.login(user, password)
        return client

    def command(self, *arguments):
        return run(CAMDROP, "--dir", self.folder, *arguments)

    def status_field(self, name):
        lines = Path(f"/proc/{self.process.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(f"{name}:"))

    def descriptors(self):
        return len(os.listdir(f"/proc/{self.process.pid}/fd"))

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()
