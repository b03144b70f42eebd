"""Starts each server on loopback, with its defaults apart from login, TLS, and limits that would refuse the load."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(os.environ["BENCH"])
PEERS = BENCH / "peers"
ENVIRONMENT = {**os.environ, "LD_LIBRARY_PATH": ":".join(map(str, PEERS.glob("**/lib/*-linux-gnu")))}
NOBODY = 65534

Command = list[str | Path]


@dataclass
class Place:
    """Where one server lives. Uploads go to `home / "in"`."""

    folder: Path
    port: int
    certificate: Path

    @property
    def home(self) -> Path:
        return self.folder / "home"

    def write(self, name: str, *lines: str) -> Path:
        path = self.folder / name
        path.write_text("\n".join(lines) + "\n")
        path.chmod(0o600)
        return path


def output(*command: str | Path, given: str = "") -> str:
    return subprocess.run(command, input=given, env=ENVIRONMENT, check=True, stdout=subprocess.PIPE, text=True).stdout


def passwd_line(place: Place) -> str:
    return f"bench:{output('openssl', 'passwd', '-6', 'bench').strip()}:{NOBODY}:{NOBODY}::{place.home}"


def camdrop(place: Place, sync: bool) -> Command:
    program: Command = [os.environ["CAMDROP"], "--dir", place.folder / "server"]
    output(*program, "user", "add", "bench", "--password", "bench", "--home", "")
    settings = {"listen": f"127.0.0.1:{place.port}", "root": str(place.home), "sync": sync, "max_sessions": 4000}
    place.write("server/settings.json", json.dumps(settings))
    return [*program, "serve", "--console", "127.0.0.1:0"]


def pure_ftpd(place: Place) -> Command:
    users = place.write("users", passwd_line(place) + "/./::::::::::::")
    output(PEERS / "usr/bin/pure-pw", "mkdb", place.folder / "users.pdb", "-f", users)
    return [
        *(PEERS / "usr/sbin/pure-ftpd", "-S", f"127.0.0.1,{place.port}", "-l", f"puredb:{place.folder}/users.pdb"),
        *("-c", "1000", "-H", "-Y", "1", "-2", place.certificate, "-g", place.folder / "pid"),
    ]


def vsftpd(place: Place) -> Command:
    # Its only login that needs no system account is the anonymous one, which spares it a password check.
    (place.folder / "empty").mkdir()
    switches = "listen anonymous_enable write_enable anon_upload_enable anon_other_write_enable"
    configuration = place.write(
        "vsftpd.conf",
        *(f"{switch}=YES" for switch in [*switches.split(), "ssl_enable", "allow_anon_ssl"]),
        *("listen_address=127.0.0.1", f"listen_port={place.port}", "ftp_username=daemon", "max_per_ip=0"),
        *(f"anon_root={place.home}", f"secure_chroot_dir={place.folder}/empty", f"rsa_cert_file={place.certificate}"),
    )
    return [PEERS / "usr/sbin/vsftpd", configuration]


def proftpd(place: Place) -> Command:
    configuration = place.write(
        "proftpd.conf",
        *(f"ModulePath {PEERS}/usr/lib/proftpd", "LoadModule mod_tls.c", "TLSEngine on"),
        *(f"TLSRSACertificateFile {place.certificate}", "TLSProtocol TLSv1.2 TLSv1.3"),
        *("DefaultAddress 127.0.0.1", "SocketBindTight on", f"Port {place.port}", "UseIPv6 off", "UseReverseDNS off"),
        *("User nobody", "Group nogroup", "DefaultRoot ~", "AllowOverwrite on", "RequireValidShell off", "WtmpLog off"),
        *("AuthOrder mod_auth_file.c", f"AuthUserFile {place.write('users', passwd_line(place) + ':/bin/false')}"),
        *(f"{name} {place.folder}/{name}" for name in ["PidFile", "ScoreboardFile", "DelayTable", "TransferLog"]),
        *("TCPBackLog 255", "ControlsEngine off"),
    )
    return [PEERS / "usr/sbin/proftpd", "--nodaemon", "--config", configuration]


def pyftpdlib(place: Place) -> Command:
    return [
        *(BENCH / "venv/bin/python", "-m", "pyftpdlib", "-i", "127.0.0.1", "-p", str(place.port), "-w"),
        *("-d", place.home, "-u", "bench", "-P", "bench"),
        *("--tls", "--keyfile", place.certificate, "--certfile", place.certificate),
    ]


PEER_NAMES = ["pure-ftpd", "ProFTPD", "vsftpd", "pyftpdlib"]
COMMANDS: dict[str, Callable[[Place], Command]] = {
    **dict(zip(PEER_NAMES, [pure_ftpd, proftpd, vsftpd, pyftpdlib], strict=True)),
    "camdrop, sync off": lambda place: camdrop(place, False),
    "camdrop": lambda place: camdrop(place, True),
    "floor, no sync": lambda place: [BENCH / "floor", str(place.port), place.home / "in", "nosync"],
    "floor": lambda place: [BENCH / "floor", str(place.port), place.home / "in", "sync"],
}


@dataclass
class Running:
    name: str
    place: Place
    pid: int

    def family(self) -> list[int]:
        members = [self.pid]
        for pid in members:
            with contextlib.suppress(OSError):
                members += map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split())
        return members

    def cpu_seconds(self) -> float:
        """The machine's, less the client's: no server's own account holds all of its children and kernel work."""
        wait_until(lambda: len(self.family()) == 1)
        user, nice, system, _, _, irq, soft_irq = map(int, Path("/proc/stat").read_text().split()[1:8])
        return (user + nice + system + irq + soft_irq) / os.sysconf("SC_CLK_TCK") - sum(os.times()[:4])


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("a server did not become ready")
        time.sleep(0.01)


def is_listening(port: int) -> bool:
    return f"0100007F:{port:04X} 00000000:0000 0A" in Path("/proc/net/tcp").read_text()


@contextlib.contextmanager
def start(name: str, folder: Path, certificate: Path) -> Iterator[Running]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        place = Place(folder, probe.getsockname()[1], certificate)
    (place.home / "in").mkdir(parents=True)
    (place.home / "in").chmod(0o777)
    with (folder / "output").open("w") as log:
        process = subprocess.Popen(COMMANDS[name](place), env=ENVIRONMENT, stdout=log, stderr=log, process_group=0)
    try:
        wait_until(lambda: is_listening(place.port) or process.poll() is not None)
        if process.poll() is not None:
            raise RuntimeError(f"{name} did not start: {(folder / 'output').read_text()}")
        yield Running(name, place, process.pid)
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
