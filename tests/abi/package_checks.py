"""Runs in the environment that has only the wheel, and so uses unittest."""

import dataclasses
import datetime
import ftplib
import io
import logging
import struct
import tempfile
import threading
import unittest
from pathlib import Path

import camdrop
from camdrop import events, model

PATIENCE = 120


class Checks(unittest.TestCase):
    def setUp(self):
        self.path = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.folder = camdrop.ServerFolder(self.path)
        self.folder.change_settings(listen="127.0.0.1:0", passive_ports=0)
        self.folder.add_user("jane", password="pw")

    def log_in(self, server):
        client = ftplib.FTP(timeout=PATIENCE)
        self.addCleanup(client.close)
        client.connect("127.0.0.1", server.status().port)
        client.login("jane", "pw")
        return client

    def test_options_are_converted(self):
        self.folder.change_settings(root=self.path / "Zürich", sync=False, max_sessions=7, on_stored=["a", "b c"])
        settings = self.folder.settings()
        found = [settings[key] for key in ("root", "sync", "max_sessions", "on_stored")]
        self.assertEqual(found, [str(self.path / "Zürich"), False, 7, ["a", "b c"]])
        self.folder.change_settings(root=None)
        target = self.folder.preview("x", "a.jpg", date=datetime.date(2003, 12, 13), changes={"home": "%datern%"})
        self.assertEqual(target, self.path / "Images/2003-12-13/a.jpg")

    def test_users_hosts_and_profiles_are_edited(self):
        self.folder.clone_user("jane", "copy")
        self.folder.edit_user("copy", name="jim", overwrite=True)
        self.folder.remove_user("jane")
        self.assertEqual(
            self.folder.users(), [dataclasses.replace(camdrop.user_defaults(), name="jim", overwrite=True)]
        )
        self.assertEqual(self.folder.transcript_path("jim"), self.path / "jim.log")
        self.folder.add_host("Left", "10.0.0.1")
        self.folder.edit_host("Left", address="10.0.0.2")
        self.assertEqual(self.folder.check().hosts, [model.Host("Left", "10.0.0.2")])
        self.folder.remove_host("Left")
        self.assertEqual((self.folder.hosts(), self.folder.has_user_files()), ([], True))

        self.assertEqual(self.folder.draft_profile("hall", "127.0.0.1")["login"], "jim")
        self.folder.add_profile("hall", "127.0.0.1", password="pw")
        self.folder.clone_profile("hall", "field")
        self.folder.edit_profile("field", channel=6)
        self.folder.remove_profile("hall")
        self.assertEqual([profile["channel"] for profile in self.folder.profiles()], ["6"])
        self.assertEqual(self.folder.profile("field", secrets=True)["password"], "pw")
        (self.path / "card").mkdir()
        self.assertIn(self.path / "card/CAMDROP.TXT", self.folder.send_profile("field", self.path / "card").files)

    def test_a_user_has_every_key(self):
        keys = ["name", *(field.key for field in camdrop.fields("user"))]
        self.assertCountEqual(dataclasses.asdict(self.folder.user("jane")), keys)

    def test_errors_have_a_class_and_a_field(self):
        with self.assertRaisesRegex(camdrop.InvalidError, "true or false") as caught:
            self.folder.edit_user("jane", log="maybe")
        self.assertEqual(caught.exception.field, "log")
        self.assertRaises(camdrop.NotFoundError, self.folder.user, "jim")
        self.assertRaises(camdrop.AlreadyExistsError, self.folder.add_user, "jane", "pw")
        self.assertRaises(camdrop.InvalidError, self.folder.user, "jane\0x")
        self.assertRaises(camdrop.InvalidError, self.folder.record, -1)
        self.assertRaises(TypeError, self.folder.user, 7)

    def test_each_event_has_its_class_and_reaches_the_history(self):
        with camdrop.Server(self.path) as server:
            subscription = server.subscribe()
            self.assertRaises(TimeoutError, subscription.wait, 0.01)
            client = self.log_in(server)
            for name in ("DSC_0001.NEF", "DSC_0003.NEF", "DSC_0004.NEF"):
                client.storbinary(f"STOR {name}", io.BytesIO(b"photo"))
            client.delete("DSC_0004.NEF")
            with client.transfercmd("STOR DSC_0005.NEF"):
                [session] = server.sessions()
                self.assertEqual((session.user, session.transfer.original), ("jane", "/DSC_0005.NEF"))
                server.shutdown()
            server.start()
        self.assertRaisesRegex(camdrop.InvalidError, "closed", server.status)
        heard = list(subscription)
        for event in heard:
            self.assertEqual(type(event).__name__, event.kind.title().replace("_", ""))
        self.assertLessEqual({events.Deleted, events.Failed, events.Started, events.ShutDown}, set(map(type, heard)))

        stored = next(event for event in heard if isinstance(event, events.Stored))
        self.assertEqual((stored.path, stored.log_level), (self.path / "Images/jane/DSC_0001.NEF", logging.INFO))
        history = self.folder.history(user="jane")
        records = list(history)
        self.assertEqual((records[0], history.skipped), (self.folder.record(stored.id), 0))
        self.assertEqual(self.folder.recent(1), records[-1:])
        self.assertEqual(self.folder.gaps()[0].missing[0], model.FrameRange(2, 2))

    def test_closing_ends_a_loop_on_another_thread(self):
        for closes_server in (True, False):
            with camdrop.Server(self.folder) as server:
                subscription = server.subscribe()
                waiter = threading.Thread(target=list, args=[subscription], daemon=True)
                waiter.start()
                (server if closes_server else subscription).close()
                waiter.join(PATIENCE)
                self.assertFalse(waiter.is_alive())

    def test_warnings_and_the_log_arrive(self):
        self.addCleanup(camdrop.forward_log, None)
        camdrop.forward_log(logging.WARNING)
        with self.assertLogs("camdrop", logging.DEBUG) as log, camdrop.Server(self.folder) as server:
            self.assertRaises(ftplib.error_perm, self.log_in(server).login, "nobody", "pw")
            self.assertEqual(server.subscribe().wait(PATIENCE).warning, server.warnings()[0])
            server.clear_warnings()
            self.assertEqual(server.warnings(), [])
        self.assertEqual({record.levelno for record in log.records}, {logging.WARNING})

    def test_the_console_is_started_and_found(self):
        with camdrop.Server(self.folder) as server:
            self.assertEqual(server.start_console("127.0.0.1:0"), self.folder.find_remote_console())
            self.folder.request_remote_console("POST", "/api/stop")
            self.assertFalse(server.status().running)
            server.stop_console()
            self.assertIsNone(server.console())

    def test_a_thumbnail_is_copied_out(self):
        frame = b"\xff\xc0\0\x0b\x08\0\1\0\1\1\1\x11\0"
        small = b"\xff\xd8" + frame + b"\xff\xda\0\x08\1\1\0\0\x3f\0\0\xff\xd9"
        main = struct.pack("<H HHII I", 1, 0x112, 3, 1, 6, 26)
        second = struct.pack("<H HHII HHII I", 2, 0x201, 4, 1, 56, 0x202, 4, 1, len(small), 0)
        (self.path / "a.NEF").write_bytes(b"II*\0\x08\0\0\0" + main + second + small)
        self.assertEqual(camdrop.thumbnail(self.path / "a.NEF"), model.Thumbnail(6, small))

    def test_the_helpers_answer(self):
        self.assertIn("datetree", [variable.name for variable in camdrop.variables()])
        self.assertIn("127.0.0.1", [adapter.address for adapter in camdrop.adapters()])
        self.assertIn("upload", [finding.check for finding in self.folder.doctor()])
        self.assertEqual(camdrop.thumbnail(self.path / "jane.usr"), model.Thumbnail(1, None))
        self.assertEqual((camdrop.readable_size(24_300_000_000), camdrop.photo_type(Path("a.NEF"))), ("24.3 GB", "RAW"))
        self.assertTrue(camdrop.library_info().tls and "BEGIN CERTIFICATE" in self.folder.root_certificate())


if __name__ == "__main__":
    unittest.main()
