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
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.annotations.interactions import read_interactions
from coexscale.inputs.annotations.terms import read_annotations
from coexscale.inputs.download import download
from coexscale.inputs.sources import named_sources
from coexscale.notes import Notes
from coexscale.pipeline.job import Job
from coexscale.pipeline.plan import Plan
from coexscale.pipeline.study.record import record_run
from coexscale.text.notes import warning_lines
from coexscale.text.stored import with_words

BODY = b"gene\tvalue\n" * 1000
SHA256 = hashlib.sha256(BODY).hexdigest()
PACKED = gzip.compress(BODY)
ENCODED = {"/labelled.gz": PACKED, "/twice.gz": gzip.compress(PACKED), "/text": PACKED}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.path.startswith("/no-length"):
            self.send_response(self.server.status)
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
        running.retry_after, running.status = None, 200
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


def fetched(server, folder, name, body):
    server.bodies = [body] * 3
    download([f"{server.url}/no-length/{name}"], "", folder / "file", pause=0)
    return (folder / "file").read_bytes()


@pytest.mark.parametrize(("status", "attempts"), [(202, 3), (203, 1), (204, 1), (206, 1), (304, 1)])
def test_only_status_200_is_kept(server, tmp_path, status, attempts):
    server.status = status
    with pytest.raises(InputError, match=f"answered {status}"):
        fetched(server, tmp_path, "table", BODY)
    assert len(server.asked) == attempts and not list(tmp_path.iterdir())


PAGES = [
    b"",
    b"\xef\xbb\xbf \r\n",
    b"\xef\xbb\xbf<!DOCTYPE html>\n<p>Sign in",
    b"\n" * 500 + b"<HTML>\n<p>Sign in",
    "<html>\n<p>Sign in".encode("utf-16"),
    b"<!-- proxy -->\n<p>Sign in",
    b"<head><title>Moved</title></head>\n<body>",
    b"Warning: no session in index.php\n<html>",
    b'<?xml version="1.0"?>\n<Error><Code>NoSuchKey</Code></Error>',
    b"<Error>\n<Code>AccessDenied</Code></Error>",
    b'{\n  "message": "Not Found"\n}',
    b'[{"error":"quota"}]',
    b"version https://git-lfs.github.com/spec/v1\nsize 12\n",
]


@pytest.mark.parametrize("name", ["file", "counts.tsv", "all.zip", "go.obo", "a.gaf.gz"])
def test_a_page_is_never_kept_whatever_its_name(server, tmp_path, name):
    for page in (*PAGES, gzip.compress(PAGES[2]), gzip.compress(b"")):
        with pytest.raises(InputError, match=r"sent (nothing|a web page)"):
            fetched(server, tmp_path, name, page)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "body"),
    [
        ("all.zip", b"Accepted.\nCome back later.\n"),
        ("all.tar.gz", b"Accepted.\nCome back later.\n"),
        ("go.obo", BODY),
        ("a.gaf.gz", PACKED),
        ("counts.txt.gz", b"Sorry, the service is down.\n"),
        ("sets.GMT", b"Not found"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_text_that_does_not_fit_its_suffix_is_not_kept(server, tmp_path, name, body):
    with pytest.raises(InputError, match=r"text that is no `\.\w+` file"):
        fetched(server, tmp_path, name, body)


def test_files_that_only_resemble_a_page_or_were_unpacked_on_the_way_are_kept(server, tmp_path):
    files = {
        "go.obo.gz": b"[Term]\nid: GO:1\nname: <i>x</i>\n",
        "a.gaf": "!gaf-version: 2.2\n".encode("utf-16"),
        "table.tsv": b"<ID>\t0\t1\ng1\t2\t3\n",
        "table.txt.gz": BODY,
        "genes.txt.gz": gzip.compress(b"g1 g2 g3"),
        "from.obo.txt": b"g1",
        "all.tar.gz": gzip.compress(archive("tar")),
        "all.zip": archive("zip"),
    }
    for name, body in files.items():
        assert fetched(server, tmp_path, name, body) == body


@pytest.mark.parametrize(
    "content", [PAGES[5], PAGES[8], PAGES[10], b"Accepted", PACKED[:30]], ids=len
)
def test_a_bad_file_that_is_already_there_is_named_with_its_cure(study, content):
    keys = ("gene_sets", "groups", "networks")
    config = {key: {"a": f"http://127.0.0.1/{key}"} for key in keys}
    config |= {key: f"http://127.0.0.1/{key}" for key in ("ontology", "annotations")}
    settings = study.settings(downloads=str(study.folder), **config)
    sources, index = named_sources(settings), GeneIndex(["g1"], {})
    paths = {key: study.write(source.path, content) for key, source in sources.items()}
    with pytest.raises(InputError) as network:
        read_interactions(sources["networks.a"], index, Notes())
    with pytest.raises(InputError) as others:
        read_annotations(settings, index, Notes())
    for path in paths.values():
        assert f"{network.value}{others.value}".count(f"delete {path} to fetch it again") == 1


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


def test_another_file_is_announced_and_recorded_under_its_own_name(server, study):
    urls = [server.url + "/down", server.url + "/other"]
    settings = study.settings(downloads=str(study.folder / "got"), groups={"mine": {"url": urls}})
    target = named_sources(settings)["groups.mine"].path
    download(urls, "", target, pause=0)
    assert server.asked == ["/down"] * 3 + ["/other"]
    read_annotations(settings, GeneIndex(["other"], {}), notes := Notes())
    assert warning_lines(notes) == [
        f"{urls[0]} could not be fetched, so the run uses another file: {urls[1]}. "
        f"Delete {target} to try again."
    ]
    held = {"inputs/versions.json": "{}", "inputs/annotation_notes.parquet": with_words(notes)}
    job = Job("", *Plan(settings, ["a"]).tasks("record_run"), held, {"files": [target]})
    record = json.loads(record_run(job)["run.json"])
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
