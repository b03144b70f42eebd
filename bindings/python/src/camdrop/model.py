"""The results of calls. Their attributes have the names and meanings of the keys in camdrop.h."""

import dataclasses
import functools
import types
import typing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
_hints = functools.cache(typing.get_type_hints)


def build(kind: type[T], data: Any) -> T:
    """Makes JSON into the annotated type."""
    built: T = _convert(kind, data)
    return built


def _convert(kind: Any, data: Any) -> Any:
    if data is None:
        return None
    if isinstance(kind, types.UnionType):
        return _convert(typing.get_args(kind)[0], data)
    if typing.get_origin(kind) is list:
        return [_convert(typing.get_args(kind)[0], item) for item in data]
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        return kind(**{name: _convert(hint, data[name]) for name, hint in _hints(kind).items()})
    return Path(data) if kind is Path else data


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
class Record:
    """One upload, rename or deletion."""

    id: int
    time: str
    session: int
    user: str
    host: str
    address: str
    login_prefix: str
    original: str
    original_name: str
    path: Path | None
    size: int
    duration_ms: int
    outcome: str
    is_stored: bool
    is_new_content: bool
    cut_off: bool
    renamed_from: Path | None
    cause: str | None


@dataclass(frozen=True)
class ServerWarning:
    """Something that needs the operator."""

    kind: str
    message: str
    fix: str
    count: int
    time: str


@dataclass(frozen=True)
class User:
    name: str
    home: str
    prefix: str
    prefix_enabled: bool
    force_prefix: bool
    overwrite: bool
    create_paths: bool
    log: bool
    camera_folders: str
    resume: bool
    require_tls: bool


@dataclass(frozen=True)
class Host:
    name: str
    address: str


@dataclass(frozen=True)
class Problem:
    severity: str
    file: str
    line: int | None
    message: str


@dataclass(frozen=True)
class Report:
    settings: dict[str, Any]
    users: list[User]
    hosts: list[Host]
    problems: list[Problem]
    has_errors: bool


@dataclass(frozen=True)
class Finding:
    check: str
    severity: str | None
    message: str


@dataclass(frozen=True)
class FrameRange:
    first: int
    last: int


@dataclass(frozen=True)
class Gaps:
    user: str
    host: str
    login_prefix: str
    lead: str
    first: int
    last: int
    received: int
    missing: list[FrameRange]
    cut_off: list[int]


@dataclass(frozen=True)
class CardReport:
    files: list[Path]
    has_secrets: bool
    notes: list[str]


@dataclass(frozen=True)
class Adapter:
    name: str
    address: str
    prefix_len: int
    gateway: str | None


@dataclass(frozen=True)
class Field:
    key: str
    accepts: str
    help: str
    is_switch: bool


@dataclass(frozen=True)
class VariableInfo:
    name: str
    help: str


@dataclass(frozen=True)
class Thumbnail:
    orientation: int
    jpeg: bytes | None


@dataclass(frozen=True)
class LibraryInfo:
    version: str
    tls: bool
    console: bool
    exif: bool
