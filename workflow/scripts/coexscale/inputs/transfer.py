"""One attempt to copy the bytes at an address into a file, and the check that they are the file."""

import ftplib
import gzip
import re
import shutil
import zlib
from contextlib import suppress
from pathlib import Path
from typing import IO
from urllib.parse import unquote, urlsplit

import requests
import urllib3

from coexscale.files import atomic_path, checksum
from coexscale.inputs.formats.unpack import is_whole
from coexscale.inputs.sources import file_name

START_BYTES = 1 << 14
_TIMEOUT_SECONDS = 30
_WORTH_RETRYING = {202, 408, 425, 429, 500, 502, 503, 504}
_GZIP_MAGIC = b"\x1f\x8b"
_BINARY_MAGIC = (_GZIP_MAGIC, b"BZh", b"\xfd7zX", b"PK\x03\x04", b"\xd0\xcf", b"PAR1", b"\x89HDF")
# Markup, perhaps after a script's warnings; JSON; or the stand-in that Git LFS keeps for a file.
_PAGE = re.compile(
    rb'\s*(<[!?]|<\w.*</\w|.{0,1000}<html|\{\s*["}]|\[\s*[{\]]|version https://git-lfs)',
    re.IGNORECASE | re.DOTALL,
)
# What text must hold, by the end of its name. Some servers unpack a file and still call it `.gz`.
_SIGNS = {
    r"zip|tar|tgz|xlsx|parquet|h5ad": rb"(?!)",
    r"obo": rb"format-version|\[Term\]",
    r"gaf": rb"gaf-version|GO:\d",
    r"gene_info": rb"#tax_id",
    r"gmt|tsv|csv|gz|bz2|xz": rb"\t|[,;]\S|\S\s*[\r\n]\s*\S",
}


class TransferError(Exception):
    """Says why an attempt failed, and whether another may succeed after `wait` seconds."""

    def __init__(self, cause: str, may_pass: bool = False, wait: float = 0) -> None:
        super().__init__(cause)
        self.may_pass = may_pass
        self.wait = wait


def transfer(url: str, sha256: str, path: Path) -> None:
    try:
        with path.open("wb") as file:
            is_encoded = (_by_ftp if url.lower().startswith("ftp:") else _by_http)(url, file)
        if is_encoded:
            _decode(url, sha256, path)
    except (urllib3.exceptions.HTTPError, EOFError, zlib.error):
        raise TransferError("the transfer was cut short", may_pass=True) from None
    except requests.exceptions.SSLError:
        raise TransferError("no secure connection could be made") from None
    except (requests.ConnectionError, requests.Timeout):
        raise TransferError("no connection to the server", may_pass=True) from None
    except (ValueError, PermissionError, ftplib.error_perm) as error:
        raise TransferError(str(error)) from None
    except (OSError, ftplib.Error) as error:
        raise TransferError(str(error), may_pass=True) from None
    if (found := checksum(path)) == sha256:
        return
    # A server that sends no length ends a broken transfer just as it ends a whole one.
    if not is_whole(path):
        raise TransferError("the transfer was cut short", may_pass=True)
    with path.open("rb") as file:
        if impostor := sent_instead(url, file.read(START_BYTES)):
            raise TransferError(f"the server sent {impostor}, not the file")
    if sha256:
        raise TransferError(f"its sha256 is {found}, and the config expects {sha256}")


def sent_instead(url: str, start: bytes) -> str:
    """Say what bytes with this start are, or return "" if they can be the address's file."""
    name = file_name(url).lower()
    if start.startswith(_GZIP_MAGIC):
        name = name.removesuffix(".gz")
        with suppress(zlib.error):
            start = zlib.decompressobj(wbits=31).decompress(start, START_BYTES)
    if start.startswith(_BINARY_MAGIC) or start[257:262] == b"ustar":
        return ""
    text = start.translate(None, b"\0\xef\xbb\xbf\xfe\xff")  # without byte order marks or padding
    if not text.strip():
        return "nothing"
    if _PAGE.match(text):
        return "a web page or an error message"
    for suffixes, sign in _SIGNS.items():
        if suffix := re.search(rf"\.({suffixes})(\.gz|\.bz2|\.xz)?$", name):
            return "" if re.search(sign, text) else f"text that is no `.{suffix[1]}` file"
    return ""


def _by_http(url: str, file: IO[bytes]) -> bool:
    """Write the bytes as they were sent, and return whether the server calls them gzipped."""
    accepted = {"Accept-Encoding": "gzip"}
    with requests.get(url, headers=accepted, stream=True, timeout=_TIMEOUT_SECONDS) as reply:
        if (status := reply.status_code) != 200:
            wait = 0.0
            with suppress(urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
                wait = urllib3.Retry().parse_retry_after(reply.headers.get("Retry-After", "0"))
            cause = f"the server answered {status} {reply.reason}"
            raise TransferError(cause, status in _WORTH_RETRYING, wait)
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
    is_the_file = checksum(path) == sha256 if sha256 else is_named_packed and not is_packed_twice
    if not is_the_file:
        with atomic_path(path) as scratch, gzip.open(path) as inner, scratch.open("wb") as file:
            shutil.copyfileobj(inner, file)
