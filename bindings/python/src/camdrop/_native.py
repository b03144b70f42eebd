"""The C ABI through ctypes. Everything that touches a pointer is here."""

import contextlib
import ctypes
import datetime
import json
import os
import sys
import threading
import weakref
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from . import errors

Text = str | os.PathLike[str]
# What a setting, or a key of a user or a profile, can be set to.
Option = Text | bool | int | Sequence[str] | None
# A date, "2003-12-20", "today" or "yesterday".
Day = datetime.date | str

OK, TIMEOUT, END = 0, 1, 2
# Python handles Ctrl-C only between two calls into the library.
LONGEST_CALL_SECONDS = 0.5
_SHORT_BUFFER = -8
_ERRORS = {
    -1: errors.InvalidError,
    -2: errors.NotFoundError,
    -3: errors.AlreadyExistsError,
    -4: errors.IoError,
    -5: errors.AddressInUseError,
    -6: errors.UnsupportedError,
    -7: errors.InvalidError,
    -11: errors.ForkedError,
    -12: errors.ForbiddenError,
    -13: errors.CancelledError,
}

_NAME = {"win32": "camdrop.dll", "darwin": "libcamdrop.dylib"}.get(sys.platform, "libcamdrop.so")
_library = ctypes.CDLL(str(Path(__file__).with_name(_NAME)))


class EventNumbers(ctypes.Structure):
    _fields_ = (
        ("size", ctypes.c_uint32),
        ("kind", ctypes.c_int32),
        ("log_level", ctypes.c_int32),
        ("reserved", ctypes.c_uint32),
        ("session", ctypes.c_uint64),
        ("bytes", ctypes.c_uint64),
    )


LogCallback = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int32, ctypes.c_char_p)


class RepeatedKeys:
    """Options in which a key may come more than once."""

    def __init__(self, *pairs: tuple[str, Option]) -> None:
        self._pairs = pairs

    def items(self) -> Sequence[tuple[str, Option]]:
        return self._pairs


class Handle:
    """A C handle. It is freed when it is closed or forgotten, but never while a call uses it."""

    def __init__(self, kind: str, opener: str, *arguments: object) -> None:
        self._kind = kind
        self._pointer = ctypes.c_void_p()
        self._idle = threading.Condition()
        self._calls = 0
        self._closed = False
        self._process = os.getpid()
        call(opener, *arguments, ctypes.byref(self._pointer))
        self._free = weakref.finalize(self, call, f"{kind}_free", self._pointer)
        # A daemon thread may still be in a call when Python exits.
        self._free.atexit = False

    @property
    def is_inherited(self) -> bool:
        """In a forked child, the threads that held a lock or were in a call are gone, and must not be waited for."""
        return os.getpid() != self._process

    @contextlib.contextmanager
    def borrowed(self) -> Iterator[ctypes.c_void_p]:
        if self.is_inherited and not self._closed:
            yield self._pointer
            return
        with self._idle:
            if self._closed:
                raise errors.InvalidError(f"the {self._kind} is closed")
            self._calls += 1
        try:
            yield self._pointer
        finally:
            with self._idle:
                self._calls -= 1
                self._idle.notify_all()

    def close(self) -> None:
        if self.is_inherited:
            return
        with self._idle:
            self._closed = True
            self._idle.wait_for(lambda: self._calls == 0)
        self._free()


def u64(number: int) -> ctypes.c_uint64:
    if not 0 <= number < 1 << 64:
        raise errors.InvalidError(f"{number} is out of range")
    return ctypes.c_uint64(number)


def u32(count: int) -> ctypes.c_uint32:
    return ctypes.c_uint32(max(0, min(count, 0xFFFF_FFFF)))


def given(**values: object) -> dict[str, str]:
    """The options that are not None, as text."""
    return {key: str(value) for key, value in values.items() if value is not None}


def _encode(text: Text) -> bytes:
    encoded = os.fspath(text).encode(errors="surrogateescape")
    if b"\0" in encoded:
        raise errors.InvalidError("a text cannot hold a zero")
    return encoded


def _encode_option(value: Option) -> bytes | None:
    if value is None:
        return None
    return _encode(value if isinstance(value, str | os.PathLike) else json.dumps(value))


def _to_c(argument: object, borrows: contextlib.ExitStack) -> object:
    if isinstance(argument, Handle):
        return borrows.enter_context(argument.borrowed())
    if isinstance(argument, str | os.PathLike):
        return _encode(argument)
    if isinstance(argument, Mapping | RepeatedKeys):
        texts = [text for key, value in argument.items() for text in (_encode(key), _encode_option(value))]
        return (ctypes.c_char_p * (len(texts) + 1))(*texts)
    # ctypes would pass a number as a pointer, so numbers come as ctypes objects, and a bare one is a mistake.
    if isinstance(argument, int):
        raise TypeError(f"expected text, not {argument!r}")
    return argument


def _read_text(name: str, *arguments: object) -> str:
    function, length = getattr(_library, f"camdrop_{name}"), ctypes.c_uint32()
    result = function(*arguments, None, 0, ctypes.byref(length))
    buffer = ctypes.create_string_buffer(length.value + 1)
    if result != _SHORT_BUFFER or function(*arguments, buffer, len(buffer), None) != OK:
        raise errors.Error(f"camdrop_{name} failed")
    return buffer.value.decode()


def call(name: str, *arguments: object) -> int:
    """Calls camdrop_`name`. Handles, texts and mappings are converted, and an error is raised."""
    with contextlib.ExitStack() as borrows:
        result: int = getattr(_library, f"camdrop_{name}")(*[_to_c(argument, borrows) for argument in arguments])
    if result < OK:
        raise _ERRORS.get(result, errors.Error)(_read_text("error_message"), _read_text("error_field") or None)
    return result


def try_ask(name: str, *arguments: object) -> tuple[int, Any]:
    """For a call whose last argument gives a value: its result, and the value if that is OK."""
    value = ctypes.c_void_p()
    result = call(name, *arguments, ctypes.byref(value))
    try:
        return result, json.loads(_read_text("value_json", value, b"")) if result == OK else None
    finally:
        call("value_free", value)


def ask(name: str, *arguments: object) -> Any:
    return try_ask(name, *arguments)[1]
