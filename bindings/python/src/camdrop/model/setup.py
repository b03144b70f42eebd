"""Setting a camera up, and picking a folder."""

from dataclasses import dataclass
from pathlib import Path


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
class Maker:
    name: str
    label: str


@dataclass(frozen=True)
class NetworkAddress:
    address: str
    adapter: str
    network: str


@dataclass(frozen=True)
class GuideValue:
    key: str
    label: str
    value: str


@dataclass(frozen=True)
class GuideStep:
    title: str
    menu: str | None
    values: list[GuideValue]
    notes: list[str]


@dataclass(frozen=True)
class LikelyCause:
    cause: str
    fix: str
    command: str | None


@dataclass(frozen=True)
class Guide:
    """What to enter into a camera. `silence` is for when none connects."""

    maker: str
    label: str
    user: str
    tls: bool
    port: int
    addresses: list[NetworkAddress]
    steps: list[GuideStep]
    caveat: str
    silence: list[LikelyCause]


@dataclass(frozen=True)
class Place:
    label: str
    path: Path
    free_space: int | None
    is_disk: bool


@dataclass(frozen=True)
class Subfolders:
    path: Path
    parent: Path | None
    free_space: int | None
    names: list[str]
    more: bool
