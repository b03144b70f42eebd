"""Forks, lifetimes, asyncio and the other things that a Python program does."""

import asyncio
import contextlib
import datetime
import errno
import gc
import importlib.metadata
import logging
import multiprocessing
import os
import pickle
import signal
import socket
import sys
import threading

import camdrop
from camdrop import events, model
from package_checks_rig import PATIENCE, Rig


class Habits(Rig):
    def in_a_child(self, work):
        child = os.fork()
        if child == 0:
            try:
                signal.alarm(PATIENCE)
                work()
                os._exit(0)
            finally:
                sys.excepthook(*sys.exc_info())
                os._exit(1)
        self.assertEqual(os.waitpid(child, 0)[1], 0)

    def test_a_child_is_refused_and_its_exit_leaves_the_parents_upload_alone(self):
        def child():
            for call in (server.status, server.stop, heard.wait, lambda: next(history), gallery.shots):
                self.assertRaisesRegex(camdrop.ForkedError, "forked", call)
            self.assertEqual(self.folder.user("jane").name, "jane")
            heard.close()
            server.close()
            # What a C host does.
            camdrop._native.call("server_free", server._handle._pointer)
            camdrop.forward_log(None)

        self.addCleanup(camdrop.forward_log, None)
        camdrop.forward_log(logging.ERROR)
        with camdrop.Server(self.folder) as server:
            heard, history, gallery = server.subscribe(), self.folder.history(), server.gallery()
            client = self.log_in(server.status().port)
            with client.transfercmd("STOR A.NEF") as data:
                data.sendall(b"before ")
                self.in_a_child(child)
                data.sendall(b"after")
            client.voidresp()
            self.assertEqual((self.path / "Images/jane/A.NEF").read_bytes(), b"before after")
            self.assertEqual(self.upload(server, "B.NEF").outcome, "new")

    def test_stopping_frees_the_port_while_a_pool_lives(self):
        with camdrop.Server(self.folder) as server, multiprocessing.get_context("fork").Pool(1):
            address = ("127.0.0.1", server.status().port)
            server.stop()
            socket.create_server(address).close()

    def test_a_listener_that_the_host_breaks_is_reported(self):
        with camdrop.Server(self.folder) as server:
            heard, address = server.subscribe(), ("127.0.0.1", server.status().port)
            for number in map(int, os.listdir("/proc/self/fd")):
                with contextlib.suppress(OSError), socket.fromfd(number, socket.AF_INET, socket.SOCK_STREAM) as copy:
                    if copy.getsockname() == address:
                        copy.shutdown(socket.SHUT_RDWR)
            self.assertIsInstance(heard.wait(PATIENCE), events.Stopped)
            self.assertEqual((heard.wait(PATIENCE).warning.kind, server.status().running), ("listener", False))
            server.start()
            self.assertEqual((self.upload(server, "A.NEF").outcome, server.warnings()), ("new", []))

    def test_a_subscription_keeps_its_server_until_it_is_closed(self):
        heard = camdrop.Server(self.folder).subscribe()
        gc.collect()
        self.assertRaises(TimeoutError, heard.wait, 0)
        address = ("127.0.0.1", int((self.path / "state/port").read_text()))
        self.log_in(address[1]).quit()
        heard.close()
        socket.create_server(address).close()

    def test_an_upload_does_not_wait_for_the_log(self):
        release, lines = threading.Event(), []

        class Stuck(logging.Handler):
            def emit(self, record):
                release.wait(2 * PATIENCE)
                lines.append(record.getMessage())

        logger, handler = logging.getLogger("camdrop"), Stuck()
        logger.setLevel(logging.INFO)
        logger.addHandler(handler)
        self.addCleanup(logger.removeHandler, handler)
        with camdrop.Server(self.folder) as server:
            camdrop.forward_log(logging.INFO)
            try:
                self.upload(server, "A.NEF")
                self.assertEqual(lines, [])
            finally:
                release.set()
                camdrop.forward_log(None)
        self.assertEqual(["logged in" in lines[0], "A.NEF" in lines[1]], [True, True])

    def test_cancelling_an_async_for_loses_no_event(self):
        async def follow(heard):
            async for event in heard:
                kinds.append(event.kind)

        async def main():
            with camdrop.Server(self.folder) as server:
                heard = server.subscribe()
                for _ in range(20):
                    task = asyncio.create_task(follow(heard))
                    await asyncio.sleep(0)
                    server.stop()
                    task.cancel()
                    await asyncio.gather(task, return_exceptions=True)
                    server.start()
            await follow(heard)

        kinds = []
        asyncio.run(main())
        self.assertEqual(kinds, ["stopped", "started"] * 20 + ["stopped", "shut_down"])

    def test_later_kinds_of_event_come_only_when_asked_for(self):
        with camdrop.Server(self.folder) as server:
            first, every = server.subscribe(), server.subscribe(all_kinds=True)
            before = datetime.datetime.now().astimezone().replace(microsecond=0)
            server.folder.start_job("Derby")
            changed = every.wait(PATIENCE)
            self.assertEqual((type(changed), changed.what), (events.Changed, "jobs"))
            self.assertTrue(before <= changed.when <= datetime.datetime.now().astimezone())
            self.assertRaises(TimeoutError, first.wait, 0)

    def test_errors_of_the_system_are_os_errors(self):
        with self.assertRaisesRegex(OSError, "^cannot .*jane.usr") as caught:
            camdrop.ServerFolder(self.path / "jane.usr/below").add_host("Left", "10.0.0.1")
        self.assertEqual(str(pickle.loads(pickle.dumps(caught.exception))), str(caught.exception))
        with socket.create_server(("127.0.0.1", 0)) as taken, self.assertRaises(OSError) as caught:
            self.folder.change_settings(listen=f"127.0.0.1:{taken.getsockname()[1]}")
            camdrop.Server(self.folder)
        self.assertEqual((caught.exception.errno, caught.exception.field), (errno.EADDRINUSE, "listen"))

    def test_it_has_its_version_and_the_constructors_of_the_first(self):
        self.assertEqual(camdrop.__version__, importlib.metadata.version("camdrop"))
        self.assertEqual(events.Login.__match_args__, ("kind", "text", "log_level", "session", "user", "host"))
        self.assertEqual(len(events.Stored.__match_args__), 21)
        self.assertEqual(model.Field("key", "accepts", "help", False).choices, [])
