"""The running server."""

from dataclasses import KW_ONLY, dataclass
from pathlib import Path

from .._convert import Timed


@dataclass(frozen=True)
class ListenAddress:
    adapter: str
    address: str
    port: int


@dataclass(frozen=True)
class Battery:
    percent: int
    charging: bool


@dataclass(frozen=True)
class Status:
    running: bool
    port: int
    addresses: list[ListenAddress]
    clients: int
    root: Path
    free_space: int | None
    failed_over: bool
    mirror_waiting: int | None
    battery: Battery | None
    _: KW_ONLY
    job: str | None = None
    refusing: str | None = None
    disk_present: bool = True
    outbox_bytes: int = 0


@dataclass(frozen=True)
class Transfer:
    original: str
    bytes: int
    expected: int | None
    bytes_per_second: int


@dataclass(frozen=True)
class Session:
    serial: int
    user: str | None
    host: str
    address: str
    port: int
    path: str
    encrypted: bool
    transfer: Transfer | None
    last_stored: Path | None


@dataclass(frozen=True)
class Console:
    url: str
    address: str


@dataclass(frozen=True)
class ServerWarning(Timed):
    """Something that needs the operator."""

    kind: str
    message: str
    fix: str
    count: int
    time: str
