"""The picture desk."""

import ctypes
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, TypedDict

from . import _native
from ._native import Day, Option, Text, ask, call, given, u32, u64
from .model import (
    ArchiveReport,
    CameraClock,
    CaptionCodes,
    Exposure,
    MarkChange,
    Picture,
    ReceivedFile,
    Shot,
    ShotCaption,
    ShotPage,
    Sidecars,
    build,
)

PictureSize = Literal["thumbnail", "tile", "screen", "full"]
_SIZES = {"thumbnail": 1, "tile": 2, "screen": 3, "full": 4}


class ShotFilter(TypedDict, total=False):
    """Which shots: `{"job": "Derby", "min_rating": 3}`. `name` is a part of the name.

    `camdrop.fields("shot_filter")` lists every key; any mark with a list of values is one.
    """

    job: str
    day: Day
    camera: str
    min_rating: int
    photo_type: Literal["JPEG", "RAW", "HEIF", "Video", "Other"]
    name: str
    user: str
    sent: bool
    unsent: bool
    destination: str
    due: str
    held: bool
    favourites: str
    ids: str
    sort: Literal["arrived", "captured", "bursts", "marked"]
    stars: int | str
    flag: str
    label: str


def _picture(opener: str, *source: object, size: PictureSize) -> Picture:
    return _read(_native.Handle("picture", opener, *source, ctypes.c_int32(_SIZES.get(size, 0))))


def _read(handle: _native.Handle) -> Picture:
    facts = ask("picture_describe", handle)
    jpeg = ctypes.create_string_buffer(facts["size"])
    call("picture_jpeg", handle, jpeg, u32(len(jpeg)), None)
    handle.close()
    return build(Picture, facts | {"jpeg": jpeg.raw})


def picture(path: Text, size: PictureSize = "screen") -> Picture:
    """A JPEG to show for any JPEG, HEIF or RAW file."""
    return _picture("photo_picture", path, size=size)


def exposure(path: Text) -> Exposure:
    return build(Exposure, ask("photo_exposure", path))


class Gallery:
    """Shots, their pictures and their marks. `ServerFolder.gallery` and `Server.gallery` give one."""

    def __init__(self, handle: _native.Handle) -> None:
        self._handle = handle

    def for_link(self, token: str) -> "Gallery":
        """The same as that link sees it. What it may not do raises ForbiddenError."""
        return Gallery(_native.Handle("gallery", "gallery_for_link", self._handle, token))

    def shots(self, filter: ShotFilter | None = None, *, skip: int = 0, count: int = 100) -> ShotPage:
        """Newest first, and at most 1,000."""
        return build(ShotPage, ask("gallery_shots", self._handle, given(**filter or {}), u32(skip), u32(count)))

    def all_shots(self, filter: ShotFilter | None = None) -> Iterator[Shot]:
        """Newest first, however many there are, read as they are asked for."""
        reader = _native.Handle("history", "gallery_all_shots", self._handle, given(**filter or {}))
        return (build(Shot, shot) for shot in iter(lambda: ask("history_next", reader), None))

    def position(self, shot: str, filter: ShotFilter | None = None) -> int | None:
        """How many newer shots pass the filter; None if this one does not."""
        position: int | None = ask("gallery_position", self._handle, given(**filter or {}), shot)
        return position

    def cameras(self, filter: ShotFilter | None = None) -> list[str]:
        return list(ask("gallery_cameras", self._handle, given(**filter or {})))

    def shot(self, id: str) -> Shot:
        return build(Shot, ask("gallery_shot", self._handle, id))

    def shot_of(self, record: int) -> Shot:
        return build(Shot, ask("gallery_shot_of", self._handle, u64(record)))

    def picture(self, record: int, size: PictureSize = "screen") -> Picture:
        """Made at low priority, and cached. An error's text can be shown in the picture's place."""
        return _picture("gallery_picture", self._handle, u64(record), size=size)

    def prepare(self, record: int) -> None:
        """Returns at once, and makes a new record's pictures in the background."""
        call("gallery_prepare", self._handle, u64(record))

    def exposure(self, record: int) -> Exposure:
        return build(Exposure, ask("gallery_exposure", self._handle, u64(record)))

    def file(self, record: int) -> ReceivedFile:
        """The original, if that is still the file that was stored."""
        return build(ReceivedFile, ask("gallery_file", self._handle, u64(record)))

    def rate(self, shot: str, rating: int) -> Shot:
        """0 to 5 stars. Its files become owed to each destination that wants that many."""
        return build(Shot, ask("gallery_rate", self._handle, shot, ctypes.c_int32(max(-1, min(rating, 6)))))

    def find(self, id_or_name: str) -> Shot:
        """By its id, or by a name that only one shot has."""
        return build(Shot, ask("gallery_find", self._handle, id_or_name))

    def mark(self, shots: str | Iterable[str], /, **marks: Option) -> list[Shot]:
        """Sets keys of `camdrop.fields("mark")` on one shot or many: `mark(shot.id, stars=4, label="red")`."""
        ids = shots if isinstance(shots, str) else ",".join(shots)
        return build(list[Shot], ask("gallery_mark", self._handle, ids, marks))

    def undo(self) -> list[Shot]:
        """Takes back the last marks that the owner, or this link, has given."""
        return build(list[Shot], ask("gallery_undo", self._handle))

    def redo(self) -> list[Shot]:
        return build(list[Shot], ask("gallery_redo", self._handle))

    def mark_history(self, shot: str) -> list[MarkChange]:
        return build(list[MarkChange], ask("gallery_mark_history", self._handle, shot))

    def caption(self, shot: str) -> ShotCaption:
        """What a shot would be sent with, and where to."""
        return build(ShotCaption, ask("gallery_caption", self._handle, shot))

    def caption_codes(self, shot: str) -> CaptionCodes:
        return build(CaptionCodes, ask("gallery_caption_codes", self._handle, shot))

    def set_caption(
        self, shots: str | Iterable[str], /, *, seen: Mapping[str, str] | None = None, **values: str
    ) -> list[Shot]:
        """Sets fields and `crop`. AlreadyExistsError if a shot's marks no longer have the values of `seen`."""
        ids = shots if isinstance(shots, str) else ",".join(shots)
        return build(list[Shot], ask("gallery_set_caption", self._handle, ids, values, dict(seen or {})))

    def prepared_copy(self, shot: str, destination: str | None = None) -> Picture:
        """The JPEG that a destination would get now, with its metadata. Nothing is sent."""
        return _read(_native.Handle("picture", "gallery_prepared_copy", self._handle, shot, destination))

    def send_again(self, shot: str, destination: str) -> None:
        """Even if the destination has had it, as after a correction."""
        call("gallery_send_again", self._handle, shot, destination)

    def send(self, shot: str, destination: str) -> None:
        """Whatever its rule."""
        call("gallery_send", self._handle, shot, destination)

    def write_sidecars(self, filter: ShotFilter | None = None) -> Sidecars:
        """Writes each shot's marks into an .xmp file beside it."""
        return build(Sidecars, ask("gallery_write_sidecars", self._handle, given(**filter or {})))

    def write_zip(self, path: Text, filter: ShotFilter | None = None) -> ArchiveReport:
        """The originals that pass the filter, into a new file."""
        return build(ArchiveReport, ask("gallery_write_zip", self._handle, given(**filter or {}), path))

    def set_favourite(self, shot: str, on: bool = True) -> Shot:
        """For a gallery from `for_link`, whose link has `can_pick`. No mark changes."""
        return build(Shot, ask("gallery_set_favourite", self._handle, shot, ctypes.c_int32(bool(on))))

    def clocks(self, job: str | None = None) -> list[CameraClock]:
        """Each camera's clock in a job, or among the shots of no job."""
        return build(list[CameraClock], ask("gallery_clocks", self._handle, job))

    def shift_clock(self, camera: str, seconds: int, job: str | None = None) -> list[CameraClock]:
        """Adds seconds to one camera's times of capture, for the order of shots."""
        shift = ctypes.c_int64(max(-(1 << 62), min(seconds, 1 << 62)))
        return build(list[CameraClock], ask("gallery_shift_clock", self._handle, job, camera, shift))
