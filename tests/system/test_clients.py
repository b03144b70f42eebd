"""Real clients and real files."""

import datetime
import ftplib
import io
import json
import os
import re
import shutil
import ssl
import subprocess
from pathlib import Path

import pytest
from harness import CAMDROP, SHARED, photo, run, store, tree, wait_until

PHOTOS = sorted(path for path in (SHARED / "photos").iterdir() if path.suffix != ".md")


def curl(port, file, passive, tls, root):
    options = [] if passive else ["--ftp-port", "-"]
    if tls:
        options += ["--ssl-reqd", "--cacert", root, f"--tlsv{tls}", "--tls-max", tls]
    run("curl", "-sS", *options, "--ftp-create-dirs", "-T", file, f"ftp://jane:pw@127.0.0.1:{port}/job/")


def lftp(port, file, passive, tls, root):
    settings = {"ftp:passive-mode": passive, "ftp:ssl-allow": bool(tls), "net:max-retries": 1, "cmd:fail-exit": True}
    if tls:
        settings |= {"ftp:ssl-force": True, "ssl:ca-file": root, "ssl:priority": f"NORMAL:-VERS-ALL:+VERS-TLS{tls}"}
    script = "".join(f"set {key} {value};" for key, value in settings.items())
    listing = run("lftp", "-c", f"{script} open -u jane,pw -p {port} 127.0.0.1; mkdir job; cd job; put {file}; cls -1")
    assert listing == "Directory Listings Disabled\n"


def python(port, file, passive, tls, root):
    client = ftplib.FTP()
    if tls:
        context = ssl.create_default_context(cafile=root)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        context.minimum_version = context.maximum_version = ssl.TLSVersion[f"TLSv{tls}".replace(".", "_")]
        client = ftplib.FTP_TLS(context=context)
    client.connect("127.0.0.1", port)
    client.login("jane", "pw")
    if tls:
        client.prot_p()
    client.set_pasv(passive)
    client.cwd("job")
    assert client.nlst() == ["Directory Listings Disabled"]
    client.storbinary(f"STOR {file.name}", io.BytesIO(file.read_bytes()))
    client.quit()


@pytest.mark.parametrize("client", [curl, lftp, python])
@pytest.mark.parametrize("tls", [None, "1.2", "1.3"])
def test_uploads_passive_and_active_trusting_only_the_card(server, scratch, client, tls):
    server.configure(require_tls=bool(tls)).start()
    card = scratch / "card"
    if tls:
        card.mkdir()
        server.command("profile", "add", "venue", "--adapter", "127.0.0.1")
        server.command("profile", "send", "venue", card)
    expected = {}
    # In active mode curl 7.88 ignores its own PROT P and sends in the clear; the next test covers that kind.
    for passive in [True] if tls and client is curl else [True, False]:
        for size in [0, 3_000_000]:
            file = scratch / f"{passive}{size}.JPG"
            file.write_bytes(photo(passive, size))
            client(server.port, file, passive, tls, card / ("ROOT.CER" if passive else "cacert.pem"))
            expected[f"job/{file.name}"] = file.read_bytes()
    assert tree(server.root) == expected
    wait_until("each empty file is reported", lambda: server.output.read_text().count("is empty.") >= len(expected) / 2)
    warnings = [event["warning"] for event in server.events("warning")]
    assert [warning["message"] for warning in warnings if warning["kind"] != "low_space"] == [
        f"{name.removeprefix('job/')} from 127.0.0.1 is empty." for name, content in expected.items() if not content
    ]


def test_data_in_the_clear_after_prot_p_is_refused_and_diagnosed(server):
    server.configure().start()
    client = ftplib.FTP_TLS(context=ssl.create_default_context(cadata=server.command("certificate")))
    client.connect("127.0.0.1", server.port)
    client.login("jane", "pw")
    client.voidcmd("PROT P")
    assert store(client, "x", b"plain bytes") == 426
    assert "sent unencrypted bytes" in server.warning("tls")["message"]
    assert tree(server.root) == {}


def test_the_certificates_are_rsa_2048_and_a_client_without_them_is_diagnosed(server):
    server.configure().start()
    refused = subprocess.run(["curl", "-s", "--ssl-reqd", f"ftp://jane:pw@127.0.0.1:{server.port}/"])
    assert refused.returncode == 60
    assert "does not trust" in server.warning("tls")["message"]
    for name in ["ca.pem", "server.pem"]:
        text = run("openssl", "x509", "-noout", "-text", "-in", server.folder / "tls" / name)
        assert "Public-Key: (2048 bit)" in text and "sha256WithRSAEncryption" in text
    assert "DNS:localhost" in text and "IP Address:127.0.0.1" in text


def test_ftplib_aborts(server):
    client = server.configure().start().login()
    with client.transfercmd("STOR x.jpg") as data:
        data.sendall(b"half")
        assert client.abort().startswith("426")
        assert client.getline().startswith("226")
    assert tree(server.root) == {"x.jpg.part": b"half"}


def test_a_first_run_needs_only_what_it_prints(server):
    server.configure(jane=None).launch("--no-console")
    banner = server.wait_for_output("Photos go to")
    address, port, user, password = (
        re.search(rf"^  {label} +(\S+)", banner, re.M)[1] for label in ["Address", "Port", "User", "Password"]
    )
    assert len(PHOTOS) >= 8
    for file in PHOTOS:
        run("curl", "-sS", "-T", file, f"ftp://{user}:{password}@{address}:{port}/")
    assert tree(server.root) == {f"{user}/{file.name}": file.read_bytes() for file in PHOTOS}
    printed = server.wait_for_output(PHOTOS[-1].name)
    assert re.search(rf"{user}  127.0.0.1  {server.root}/{user}/DSCN0010.jpg  161.7 kB  [\d.]+ .B/s\n", printed)
    assert "CUT OFF" not in printed
    assert password not in (server.folder / f"{user}.usr").read_text()
    server.kill()
    server.launch("--no-console")
    again = server.wait_for_output("Photos go to")
    assert password not in again and "--generate-password" in again


@pytest.mark.parametrize(
    ("name", "user", "password", "stored", "problems", "status"),
    [
        ("notepad-utf16", "José", "pässword ", "images/José/Caméra 1_0001.JPG", [], 0),
        ("typed-1252", "ann", "a=b", "Zürich/TODAY/A/DCIM/100EOS1D/DSC_0001.JPG", ["hosts.cfg line 3"], 0),
        ("unreadable", "ok", "pw", "ok/A/DCIM/100EOS1D/DSC_0001.JPG", ["blob.usr: it is not", "nopass.usr: it has"], 1),
    ],
)
def test_folders_as_people_save_them(server, name, user, password, stored, problems, status):
    shutil.copytree(SHARED / "inputs" / name, server.folder)
    originals = tree(server.folder)
    days = [datetime.date.today()]
    client = server.configure(jane=None).start().login(user, password)
    days.append(datetime.date.today())
    assert store(client, "/A/DCIM/100EOS1D/DSC_0001.JPG", b"photo") == 226
    assert tree(server.root) in [{stored.replace("TODAY", str(day)): b"photo"} for day in days]
    assert (server.folder / f"{user}.log").exists() == (user == "José")
    check = subprocess.run([CAMDROP, "--dir", server.folder, "check"], capture_output=True, text=True)
    assert check.returncode == status
    for problem in problems:
        assert problem in check.stderr
        server.wait_for_output(problem)
    assert originals.items() <= tree(server.folder).items()


def test_photo_variables_agree_with_exiftool(server):
    samples = Path(os.environ["RAW_SAMPLES"])
    raws = ["Nikon.nef", "CanonRaw.cr2", "CanonRaw.cr3", "DNG.dng", "FujiFilm.raf", "Panasonic.rw2"]
    server.configure(jane="home=%make%/%model%/%artist%/%serial%/%shottime%/%shotdate%").start()
    for file in PHOTOS + [samples / name for name in raws]:
        tags = [
            "-EXIF:Make",
            "-EXIF:Model",
            "-EXIF:Artist",
            "-SerialNumber",
            "-InternalSerialNumber",
            "-EXIF:DateTimeOriginal",
        ]
        facts = json.loads(run("exiftool", "-json", "-api", "StructFormat=JSONQ", *tags, file))[0]
        assert store(server.login(), file.name, file.read_bytes()) == 226
        make, model, artist, serial, time, day, _ = next(server.root.rglob(file.name)).relative_to(server.root).parts
        if "InternalSerialNumber" in facts and facts["Make"] != "Canon":
            facts.setdefault("SerialNumber", facts["InternalSerialNumber"])

        def name(tag, facts=facts):
            text = re.sub(r'[<>:"/\\|?*]', "_", str(facts.get(tag, "")).strip()) or "Unknown"
            return re.sub(r"\.$", "_", text)

        assert (make, model, artist) == (name("Make"), name("Model"), name("Artist")), file
        # exiftool pads some makers' numbers with zeros.
        assert serial.lstrip("0") == name("SerialNumber").lstrip("0"), file
        if "DateTimeOriginal" in facts:
            assert f"{day}{time}".replace("-", "") == re.sub(r"\D", "", facts["DateTimeOriginal"]), file
