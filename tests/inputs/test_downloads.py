import bz2
import gzip
import hashlib
import io
import json
import lzma
import tarfile
import threading
import time
import zipfile
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from coexscale.errors import InputError
from coexscale.inputs.download import download
from coexscale.inputs.sources import named_sources
from coexscale.orchestration.record import run_record

BODY = b"gene\tvalue\n" * 1000
SHA256 = hashlib.sha256(BODY).hexdigest()
PACKED = gzip.compress(BODY)
ENCODED = {"/labelled.gz": PACKED, "/twice.gz": gzip.compress(PACKED), "/text": PACKED}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.path == "/no-length":
            self.send_response(200)
            self.end_headers()
            self.wfile.write(self.server.bodies.pop(0))
            return
        busy = self.path == "/busy" and self.server.asked.count("/busy") < 3
        body = {"/other": b"other", "/login": b"<!DOCTYPE html>"}.get(self.path, BODY)
        body = ENCODED.get(self.path, body)
        busy |= self.path == "/down"
        self.send_response(404 if self.path == "/gone" else 503 if busy else 200)
        if self.path in ENCODED:
            self.send_header("Content-Encoding", "gzip")
        if busy and self.server.retry_after:
            self.send_header("Retry-After", self.server.retry_after)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:100] if self.path == "/cut" else body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.url = [], f"http://127.0.0.1:{running.server_port}"
        running.retry_after = None
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


@pytest.mark.parametrize(
    ("paths", "asked"),
    [
        (["/file", "/gone"], ["/file"]),
        (["/gone", "/cut", "/other", "/file"], ["/gone", "/cut", "/other", "/file"]),
        (["/gone", "/busy"], ["/gone", "/busy", "/busy", "/busy"]),
    ],
)
def test_fallbacks_and_retries(server, tmp_path, paths, asked):
    download([server.url + path for path in paths], SHA256, tmp_path / "file", pause=0)
    assert (tmp_path / "file").read_bytes() == BODY
    assert server.asked == asked


@pytest.mark.parametrize(
    ("path", "sha256", "cause"),
    [
        ("/gone", "", "404"),
        ("/cut", "", "cut short"),
        ("/other", SHA256, f"expects {SHA256}"),
        ("/login", "", "web page"),
    ],
)
def test_a_failure_names_its_cause_and_leaves_nothing(server, tmp_path, path, sha256, cause):
    with pytest.raises(InputError, match=cause):
        download([server.url + path], sha256, tmp_path / "file", pause=0)
    assert not list(tmp_path.iterdir())


def archive(kind):
    packed = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(packed, "w") as file:
            file.writestr("table", BODY)
    elif kind == "tar":
        with tarfile.open(fileobj=packed, mode="w") as file:
            entry = tarfile.TarInfo("table")
            entry.size = len(BODY)
            file.addfile(entry, io.BytesIO(BODY))
    else:
        return {"gz": gzip, "bz2": bz2, "xz": lzma}[kind].compress(BODY)
    return packed.getvalue()


@pytest.mark.parametrize("kind", ["gz", "bz2", "xz", "zip", "tar"])
def test_an_archive_that_ends_early_is_fetched_again_and_never_kept(server, tmp_path, kind):
    """RFC 9112, section 6.3: without a length, a body ends wherever the connection closes."""
    whole = archive(kind)
    cut = whole[: len(whole) // 2]
    server.bodies = [cut] * 3
    with pytest.raises(InputError, match="cut short"):
        download([server.url + "/no-length"], "", tmp_path / "file", pause=0)
    assert not list(tmp_path.iterdir())
    for sha256 in ("", hashlib.sha256(whole).hexdigest()):
        server.bodies = [cut, whole]
        download([server.url + "/no-length"], sha256, tmp_path / "file", pause=0)
        assert (tmp_path / "file").read_bytes() == whole


def test_a_busy_address_is_retried_before_another_file_is_taken(server, tmp_path):
    download([server.url + "/busy", server.url + "/other"], "", tmp_path / "file", pause=0)
    assert (tmp_path / "file").read_bytes() == BODY
    assert server.asked == ["/busy"] * 3


def test_another_file_is_announced_and_recorded_under_its_own_name(server, study, caplog):
    target = study.folder / "downloads/pinned"
    download([server.url + "/down", server.url + "/other"], "", target, pause=0)
    assert server.asked == ["/down"] * 3 + ["/other"]
    assert f"uses another file: {server.url}/other" in caplog.text
    settings = study.settings(downloads=str(target.parent))
    record = json.loads(run_record(settings, [str(target)], study.write("versions", "{}")))
    ((name, checksum),) = record["input_sha256"].items()
    assert name.endswith("-other") and checksum == hashlib.sha256(b"other").hexdigest()


@pytest.mark.parametrize("as_date", [False, True])
def test_the_pause_that_a_server_asks_for_is_kept(server, tmp_path, monkeypatch, as_date):
    server.retry_after = formatdate(time.time() + 100, usegmt=True) if as_date else "100"
    pauses = []
    monkeypatch.setattr(time, "sleep", pauses.append)
    download([server.url + "/busy"], SHA256, tmp_path / "file", pause=0)
    assert pauses == pytest.approx([0, 100, 100], abs=30)


def test_a_pause_of_hours_is_not_waited_for(server, tmp_path):
    server.retry_after = "7200"
    with pytest.raises(InputError, match="asks to wait 120 minutes"):
        download([server.url + "/busy"], "", tmp_path / "file")
    assert server.asked == ["/busy"]


@pytest.mark.parametrize("has_checksum", [False, True])
@pytest.mark.parametrize(
    ("path", "file"), [("/labelled.gz", PACKED), ("/twice.gz", PACKED), ("/text", BODY)], ids=len
)
def test_content_encoding_never_changes_the_file(server, tmp_path, path, file, has_checksum):
    sha256 = hashlib.sha256(file).hexdigest() * has_checksum
    download([server.url + path], sha256, tmp_path / "file", pause=0)
    assert (tmp_path / "file").read_bytes() == file


def test_without_a_connection_the_error_says_how_to_supply_the_file(server, tmp_path):
    server.shutdown()
    server.server_close()
    with pytest.raises(InputError, match=r"(?s)no connection.*save it as .*go\.obo"):
        download([server.url], "", tmp_path / "go.obo", pause=0)


def test_sources_share_a_download_and_prefer_a_local_copy(study):
    url, copy = "http://127.0.0.1/a/all.zip?x=1", study.write("copy", "x")
    networks = {
        "a": {"url": url, "member": "a"},
        "b": url,
        "c": url.replace("/a/", "/c/"),
        "d": {"url": [url, copy]},
    }
    a, b, c, d = named_sources(study.settings(networks=networks)).values()
    assert a.path == b.path != c.path
    assert a.path.endswith("-all.zip")
    assert (d.path, d.urls) == (copy, ())
