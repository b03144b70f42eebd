"""camdrop, the upload-only FTP server for cameras.

Set users up through a `ServerFolder`, open a `Server` on it, and loop over `Server.subscribe()`. The kinds of event
are in `camdrop.events`, and the types of results in `camdrop.model`.
"""

from . import events, model
from .errors import AddressInUseError, AlreadyExistsError, Error, InvalidError, IoError, NotFoundError, UnsupportedError
from .events import Event, Subscription
from .folder import History, ServerFolder
from .library import (
    adapters,
    fields,
    forward_log,
    generate_password,
    library_info,
    parse_address,
    photo_type,
    printable,
    readable_size,
    removable_volumes,
    thumbnail,
    user_defaults,
    variables,
)
from .server import Server

__all__ = [
    "AddressInUseError",
    "AlreadyExistsError",
    "Error",
    "Event",
    "History",
    "InvalidError",
    "IoError",
    "NotFoundError",
    "Server",
    "ServerFolder",
    "Subscription",
    "UnsupportedError",
    "adapters",
    "events",
    "fields",
    "forward_log",
    "generate_password",
    "library_info",
    "model",
    "parse_address",
    "photo_type",
    "printable",
    "readable_size",
    "removable_volumes",
    "thumbnail",
    "user_defaults",
    "variables",
]
