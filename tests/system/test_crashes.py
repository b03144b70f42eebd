"""SIGKILL at any moment, and the order of the calls that makes a power cut safe too."""

import ftplib
import os
import random
import re
import shutil
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import photo, store, tree

PHOTOS = [photo(seed, size) for seed, size in enumerate([30_000, 200_000, 700_000, 2_000_000] * 3)]


def test_sigkill_at_200_moments_loses_nothing(server):
    server.configure()
    fragments = acknowledgements = 0
    for seed in range(200):
        sending = threading.Event()

        def camera(number, seed=seed, sending=sending):
            choice, acknowledged = random.Random(f"{seed} {number}"), []
            try:
                client = server.login()
                for _ in range(10_000):
                    index = choice.randrange(len(PHOTOS))
                    sending.set()
                    assert store(client, f"job/DSC_000{index % 3}.NEF", PHOTOS[index]) == 226
                    acknowledged.append(index)
            except (OSError, EOFError, ftplib.Error):
                pass
            return acknowledged

        if seed == 0:
            server.start()
        with ThreadPoolExecutor(4) as pool:
            cameras = [pool.submit(camera, number) for number in range(4)]
            assert sending.wait(60)
            time.sleep(random.Random(seed).uniform(0, 0.06))  # The seeded moment.
            server.kill()
        acknowledged = {PHOTOS[index] for camera in cameras for index in camera.result()}
        leftovers = [path.read_bytes() for path in (server.root / ".camdrop").glob("*.tmp")]

        server.start()
        files = tree(server.root)
        whole = [content for name, content in files.items() if not name.endswith(".part")]
        parts = [content for name, content in files.items() if name.endswith(".part")]
        assert acknowledged <= set(whole), f"seed {seed}: an acknowledged photo is gone"
        assert set(whole) <= set(PHOTOS), f"seed {seed}: a final name holds a part"
        assert len(set(whole)) == len(whole), f"seed {seed}: a photo is there twice"
        assert all(part and any(full.startswith(part) for full in PHOTOS) for part in parts), f"seed {seed}"
        assert all(not left or any(kept.startswith(left) for kept in files.values()) for left in leftovers)
        assert list((server.root / ".camdrop").glob("*.tmp")) == []
        fragments += len(parts)
        acknowledgements += len(acknowledged)
        shutil.rmtree(server.root / "job", ignore_errors=True)
    assert fragments > 10 and acknowledgements > 10, "the kills did not fall among the uploads"


def test_the_file_is_synced_then_named_then_its_folders_synced_then_acknowledged(server, scratch):
    trace = scratch / "trace"
    calls = "trace=fsync,fdatasync,rename,renameat,renameat2,link,linkat,sendto"
    server.configure().start(wrapper=["strace", "-f", "-y", "-e", calls, "-o", trace])
    traced = int(Path(f"/proc/{server.process.pid}/task/{server.process.pid}/children").read_text())
    try:
        assert store(server.login(), "a/b/x.jpg", b"photo") == 226
    finally:
        os.kill(traced, signal.SIGKILL)
        server.process.wait()
    text = trace.read_text().replace(str(server.root), "ROOT")
    steps = re.findall(r'fsync\(\d+<([^>]*)>|(rename\w*|link\w*)\(.*?(RENAME_NOREPLACE|$)|"(150|226) ', text, re.M)
    steps = [re.sub(r"\.camdrop/.*", "STAGED", " ".join(filter(None, step))) for step in steps]
    assert steps[steps.index("150") :] == [
        "150",
        "ROOT/STAGED",
        "renameat2 RENAME_NOREPLACE",
        "ROOT/a/b",
        "ROOT/a",
        "ROOT",
        "226",
    ]
