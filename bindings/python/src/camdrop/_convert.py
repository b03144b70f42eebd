"""Makes the library's JSON into the classes of `camdrop.model`."""

import dataclasses
import datetime
import functools
import types
import typing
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
        keys = {member.name: member.metadata.get("key", member.name) for member in dataclasses.fields(kind)}
        return kind(**{name: _convert(_hints(kind)[name], data[key]) for name, key in keys.items()})
    return Path(data) if kind is Path else data


def parse_time(text: str | None) -> datetime.datetime | None:
    return None if text is None else datetime.datetime.fromisoformat(text)


class Timed:
    """Something with a `time`, which is local and in RFC 3339 form."""

    time: str

    @property
    def when(self) -> datetime.datetime:
        """`time`, with its offset."""
        return datetime.datetime.fromisoformat(self.time)
