"""What a server tells its host: one class for each kind of event, for `match` and `isinstance`."""

import ctypes
import logging
import time
from dataclasses import dataclass
from pathlib import Path

from . import _native
from .model import Record, ServerWarning, build

# camdrop's log levels, as the logging module's.
LOG_LEVELS = {1: logging.ERROR, 2: logging.WARNING, 3: logging.INFO, 4: logging.DEBUG, 5: logging.DEBUG - 5}
# Python handles Ctrl-C only between two calls into the library.
_LONGEST_CALL_SECONDS = 0.5


@dataclass(frozen=True)
class Event:
    """`text` is one line for a log, and `log_level` its level in the logging module."""

    kind: str
    text: str
    log_level: int


@dataclass(frozen=True)
class Started(Event):
    address: str


class Stopped(Event):
    pass


class ShutDown(Event):
    pass


@dataclass(frozen=True)
class Connected(Event):
    session: int
    remote: str


@dataclass(frozen=True)
class Login(Event):
    session: int
    user: str
    host: str


@dataclass(frozen=True)
class LoginRefused(Event):
    session: int
    user: str
    host: str


@dataclass(frozen=True)
class TransferStarted(Event):
    session: int
    original: str


@dataclass(frozen=True)
class Progress(Event):
    session: int
    bytes: int


@dataclass(frozen=True)
class Stored(Event, Record):
    """A complete file is at `path`."""

    path: Path


@dataclass(frozen=True)
class Failed(Event, Record):
    pass


@dataclass(frozen=True)
class Deleted(Event, Record):
    pass


@dataclass(frozen=True)
class Failover(Event):
    root: Path
    cause: str


@dataclass(frozen=True)
class Warning(Event):
    warning: ServerWarning


@dataclass(frozen=True)
class Disconnected(Event):
    session: int


@dataclass(frozen=True)
class Missed(Event):
    """The subscriber fell behind. The history has every upload that it missed."""

    count: int


# In the order of CAMDROP_EVENT_*.
_KINDS: dict[int, type[Event]] = dict(
    enumerate(
        [Started, Stopped, ShutDown, Connected, Login, LoginRefused, TransferStarted, Progress]
        + [Stored, Failed, Deleted, Failover, Warning, Disconnected, Missed],
        start=1,
    )
)


class Subscription:
    """A queue of events. As an iterator it waits for each one, and ends when it or its server is closed."""

    def __init__(self, server: _native.Handle) -> None:
        self._handle = _native.Handle("subscription", "server_subscribe", server)

    def wait(self, timeout: float | None = None) -> Event | None:
        """The next event, or None at the end. Raises TimeoutError after `timeout` seconds."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        numbers = _native.EventNumbers(size=ctypes.sizeof(_native.EventNumbers))
        while True:
            seconds = max(0, min(deadline - time.monotonic(), _LONGEST_CALL_SECONDS))
            timeout_ms = ctypes.c_int32(round(seconds * 1000))
            result, details = _native.try_ask("subscription_wait", self._handle, timeout_ms, ctypes.byref(numbers))
            if result == _native.OK:
                return build(_KINDS.get(numbers.kind, Event), details | {"log_level": LOG_LEVELS[numbers.log_level]})
            if result == _native.END:
                return None
            if time.monotonic() >= deadline:
                raise TimeoutError("no event came in time")

    def close(self) -> None:
        """Queues no more events, and so ends a loop over it on another thread."""
        _native.call("subscription_close", self._handle)

    def __iter__(self) -> "Subscription":
        return self

    def __next__(self) -> Event:
        event = self.wait()
        if event is None:
            raise StopIteration
        return event

    def __enter__(self) -> "Subscription":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
