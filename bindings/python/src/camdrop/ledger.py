"""What has arrived: the history, gaps, jobs and the files that were set aside."""

import ctypes
from pathlib import Path
from typing import TypedDict

from . import _native
from ._native import Day, ask, call, given, u32, u64
from .model import Gaps, Job, Record, SeenCamera, SetAside, build


class HistoryFilter(TypedDict, total=False):
    """Which records: `{"job": "Derby"}`. `camera` is a name, an address or a serial number."""

    day: Day
    job: str
    user: str
    camera: str


class History:
    """The journal's records, oldest first, read as they are asked for."""

    def __init__(self, handle: _native.Handle) -> None:
        self._handle = handle

    @property
    def skipped(self) -> int:
        """How many lines so far were torn, or written by a later release."""
        count = ctypes.c_uint64()
        call("history_skipped", self._handle, ctypes.byref(count))
        return count.value

    def __iter__(self) -> "History":
        return self

    def __next__(self) -> Record:
        record = ask("history_next", self._handle)
        if record is None:
            raise StopIteration
        return build(Record, record)


class Ledger:
    """That part of a ServerFolder."""

    _handle: _native.Handle

    def history(
        self, *, day: Day | None = None, job: str | None = None, user: str | None = None, camera: str | None = None
    ) -> History:
        wanted = given(day=day, job=job, user=user, camera=camera)
        return History(_native.Handle("history", "history_open", self._handle, wanted))

    def history_after(self, id: int) -> History:
        """Every later record, to catch up after `Missed` or a restart."""
        return History(_native.Handle("history", "history_open_after", self._handle, u64(id)))

    def history_page(self, filter: HistoryFilter | None = None, *, before: int = 0, count: int = 100) -> list[Record]:
        """Newest first. For the next page, `before` is the id of the last one."""
        return build(list[Record], ask("history_page", self._handle, given(**filter or {}), u64(before), u32(count)))

    def history_csv(self, filter: HistoryFilter | None = None) -> str:
        return str(ask("history_csv", self._handle, given(**filter or {})))

    def cameras(self, filter: HistoryFilter | None = None) -> list[SeenCamera]:
        return build(list[SeenCamera], ask("history_cameras", self._handle, given(**filter or {})))

    def recent(self, count: int) -> list[Record]:
        """The last `count` records, newest first."""
        return build(list[Record], ask("history_recent", self._handle, u32(count)))

    def record(self, id: int) -> Record:
        return build(Record, ask("history_record", self._handle, u64(id)))

    def gaps(
        self, *, day: Day | None = None, job: str | None = None, user: str | None = None, camera: str | None = None
    ) -> list[Gaps]:
        """For each camera, the frame numbers that never arrived."""
        return build(list[Gaps], ask("history_gaps", self._handle, given(day=day, job=job, user=user, camera=camera)))

    def jobs(self) -> list[Job]:
        return build(list[Job], ask("job_list", self._handle))

    def current_job(self) -> Job | None:
        found = ask("job_current", self._handle)
        return None if found is None else build(Job, found)

    def start_job(self, name: str) -> Job:
        """Or resumes the one of that name. Cameras follow with their next upload."""
        return build(Job, ask("job_start", self._handle, name))

    def end_job(self) -> Job:
        return build(Job, ask("job_end", self._handle))

    def set_aside(self) -> list[SetAside]:
        """The files that a client deleted or replaced, and that are kept."""
        return build(list[SetAside], ask("set_aside_list", self._handle))

    def restore_set_aside(self, id: str) -> Path:
        """It is numbered if its name is taken."""
        return Path(ask("set_aside_restore", self._handle, id))
