"""What the checks of the installed wheel share."""

import ftplib
import io
import tempfile
import unittest
from pathlib import Path

import camdrop
from camdrop import events

PATIENCE = 120


class Rig(unittest.TestCase):
    def setUp(self):
        self.path = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.folder = camdrop.ServerFolder(self.path)
        self.folder.change_settings(listen="127.0.0.1:0", passive_ports=0)
        (self.path / "jane.usr").write_text("password=pw")

    def log_in(self, port):
        client = ftplib.FTP(timeout=PATIENCE)
        self.addCleanup(client.close)
        client.connect("127.0.0.1", port)
        client.login("jane", "pw")
        return client

    def upload(self, server, name, content=b"photo"):
        """Gives its record."""
        with server.subscribe() as heard, self.log_in(server.status().port) as client:
            client.storbinary(f"STOR {name}", io.BytesIO(content))
            return next(event for event in heard if isinstance(event, events.Stored))
