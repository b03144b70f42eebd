"""What any installed copy must do, run by an ordinary user with an empty home."""

import json
import subprocess
import urllib.request

from harness import AS_NOBODY, run, tree


def test_it_receives_a_photo_and_serves_its_console(server, scratch, public_program):
    home = scratch / "home"
    home.mkdir(0o777)
    home.chmod(0o777)
    program = [*AS_NOBODY, "env", "-i", f"HOME={home}", public_program]
    run(*program, "config", "set", "listen", "127.0.0.1:0")
    serve = [*program, "serve", "--json", "--console", "127.0.0.1:0"]
    server.process = subprocess.Popen(serve, stdout=subprocess.PIPE, cwd=home)
    ready = json.loads(server.process.stdout.readline())
    (scratch / "x.jpg").write_bytes(b"photo")
    run(
        "curl", "-sS", "-T", scratch / "x.jpg", f"ftp://camera:{ready['password']}@127.0.0.1:{ready['status']['port']}/"
    )
    assert tree(home / "camdrop/Images") == {"camera/x.jpg": b"photo"}
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(ready["console"]) as page:
        assert b"<title>camdrop" in page.read()
    assert json.loads(run(*program, "status", "--json"))["running"]
    run(*program, "shutdown")
    assert server.process.wait(60) == 0
