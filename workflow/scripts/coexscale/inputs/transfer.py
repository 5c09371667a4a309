"""One attempt to copy the bytes at an address into a file."""

import ftplib
import gzip
import hashlib
import shutil
import zlib
from pathlib import Path
from typing import IO
from urllib.parse import unquote, urlsplit

import requests

from coexscale.errors import InputError
from coexscale.files import atomic_path
from coexscale.inputs.formats.unpack import is_whole
from coexscale.inputs.sources import file_name

_TIMEOUT_SECONDS = 30
_GZIP_MAGIC = b"\x1f\x8b"


def transfer(url: str, sha256: str, path: Path) -> None:
    with path.open("wb") as file:
        is_encoded = _by_ftp(url, file) if url.lower().startswith("ftp:") else _by_http(url, file)
    if is_encoded:
        try:
            _decode(url, sha256, path)
        except zlib.error:
            raise EOFError("the compressed transfer is damaged") from None
    checksum = _checksum(path)
    # A server that sends no length ends a broken transfer just as it ends a whole one.
    if checksum != sha256 and not is_whole(path):
        raise EOFError("the archive is incomplete")
    if sha256 and checksum != sha256:
        raise InputError(f"its sha256 is {checksum}, and the config expects {sha256}")
    with path.open("rb") as file:
        start = file.read(200).lstrip().lower()
    if not start or start.startswith((b"<!doctype html", b"<html")):
        raise InputError("the server sent a web page or nothing, not the file")


def _by_http(url: str, file: IO[bytes]) -> bool:
    """Write the bytes as they were sent, and return whether the server calls them gzipped."""
    accepted = {"Accept-Encoding": "gzip"}
    with requests.get(url, headers=accepted, stream=True, timeout=_TIMEOUT_SECONDS) as reply:
        reply.raise_for_status()
        is_gzip = reply.headers.get("Content-Encoding", "").lower() in ("gzip", "x-gzip")
        file.writelines(reply.raw.stream(1 << 20, decode_content=not is_gzip))
    return is_gzip


def _by_ftp(url: str, file: IO[bytes]) -> bool:
    address = urlsplit(url)
    with ftplib.FTP(timeout=_TIMEOUT_SECONDS) as server:
        server.connect(address.hostname or "", address.port or ftplib.FTP_PORT)
        server.login(unquote(address.username or ""), unquote(address.password or ""))
        server.retrbinary(f"RETR {unquote(address.path)}", file.write)
    return False


def _decode(url: str, sha256: str, path: Path) -> None:
    """Undo the transfer's compression, unless the server only described a file that is gzipped."""
    with gzip.open(path) as inner:
        is_packed_twice = inner.read(2) == _GZIP_MAGIC
    is_named_packed = file_name(url).lower().endswith((".gz", ".tgz"))
    is_the_file = _checksum(path) == sha256 if sha256 else is_named_packed and not is_packed_twice
    if is_the_file:
        return
    with atomic_path(path) as scratch, gzip.open(path) as inner, scratch.open("wb") as file:
        shutil.copyfileobj(inner, file)


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
