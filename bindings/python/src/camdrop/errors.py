"""What camdrop raises."""

import errno


class Error(Exception):
    """Its text names the cause and, where there is one, the fix. `field` is the key at fault, if one is."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class InvalidError(Error, ValueError):
    """A value, or the content of a file, is not accepted."""


class NotFoundError(Error, LookupError):
    """No such user, host, profile, session or file."""


class AlreadyExistsError(Error):
    """That name is taken."""


class IoError(Error, OSError):
    """The operating system refused, or a disk failed."""


class AddressInUseError(Error, OSError):
    """Another program listens on the port."""

    errno = errno.EADDRINUSE


class UnsupportedError(Error):
    """This build of the library leaves the feature out."""


class ForkedError(Error):
    """It belongs to the process that this one was forked from. Open a new one in the child."""


class ForbiddenError(Error):
    """The link through which this was asked does not allow it."""


class CancelledError(Error):
    """The card check was cancelled."""
