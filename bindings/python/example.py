"""Makes the user jane in a new server folder, drops whoever gets her password wrong, and ends after one camera."""

import contextlib
import sys

import camdrop
from camdrop.events import Disconnected, LoginRefused, Stored

folder = camdrop.ServerFolder(sys.argv[1] if len(sys.argv) > 1 else "camdrop-example")
folder.change_settings(listen="127.0.0.1:0", passive_ports=0)
folder.add_user("jane", password="secret", prefix="%user%_")

with camdrop.Server(folder) as server, server.subscribe() as events:
    print("port", server.status().port, flush=True)
    camera = None
    for event in events:
        match event:
            case LoginRefused(session=serial):
                with contextlib.suppress(camdrop.NotFoundError):  # it may have left already
                    server.drop_session(serial)
                    print("dropped", serial, flush=True)
            case Stored(path=path, session=serial):
                print("stored", path, flush=True)
                camera = serial
            case Disconnected(session=serial) if serial == camera:
                break
