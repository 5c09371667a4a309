"""The bytes of a source, unpacked in memory: no archive member is ever written to disk."""

import bz2
import fnmatch
import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from coexscale.errors import InputError
from coexscale.files import checksum
from coexscale.inputs.messages import choices, size, some
from coexscale.inputs.sources import Source

_DECOMPRESSORS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zX": lzma.open}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MOST_LAYERS = 5
_MEMORY_PER_BYTE = 8


class Content(NamedTuple):
    name: str
    data: bytes
    encoding: str = ""


def read_source(source: Source) -> Content:
    """Peel off compression and archives, recognised by content since names often lie."""
    require_file(source)
    try:
        if source.sha256 and (found := checksum(source.path)) != source.sha256:
            raise InputError(
                f"{source.path} has sha256 {found}, not {source.sha256}. "
                f"Replace the file, or correct `sha256` under {source.origin}."
            )
        with Path(source.path).open("rb") as file:
            return _unpack(file, source)
    except PermissionError:
        raise InputError(f"{source.path} may not be read. Change its permissions.") from None
    # zipfile raises RuntimeError for passwords and for compression methods it lacks.
    except (*_DAMAGE, RuntimeError) as error:
        raise InputError(
            f"{source.path} cannot be unpacked ({error}). It may be cut short: copy it again."
        ) from None


def is_whole(path: Path) -> bool:
    """Whether an archive can be read to its end. Any other file has no such test, and passes."""
    with path.open("rb") as file:
        start = file.read(262)
    try:
        if start.startswith(b"PK\x03\x04"):
            with zipfile.ZipFile(path) as archive:
                return archive.testzip() is None
        if start[257:] == b"ustar":
            with tarfile.open(path, "r:") as tar:
                tar.getmembers()
        elif magic := next((m for m in _DECOMPRESSORS if start.startswith(m)), None):
            with _DECOMPRESSORS[magic](path) as stream:
                while stream.read(1 << 22):
                    pass
    except _DAMAGE:
        return False
    except RuntimeError:  # a password or an unknown method, which another download would not mend
        pass
    return True


def require_file(source: Source) -> None:
    path = Path(source.path)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file for {source.origin}.")
    if not path.is_file():
        nearby = sorted(other.name for other in path.parent.glob("*"))
        hint = f" {choices(path.name, nearby)}".replace("It has", "The folder has")
        raise InputError(
            f"{path} does not exist (looked in {path.parent.absolute()}). Correct {source.origin}."
            + hint * bool(nearby)
        )


def _unpack(stream: IO[bytes], source: Source) -> Content:
    name, wanted = source.path, source.member
    for _ in range(_MOST_LAYERS):
        stream.seek(0)
        start = stream.read(262)
        stream.seek(0)
        if start.startswith(b"PK\x03\x04"):
            archive = zipfile.ZipFile(stream)
            if _WORKBOOK_PARTS & set(archive.namelist()):
                _check_size(sum(part.file_size for part in archive.infolist()), name, source)
                break
            member = _choose_member(archive.namelist(), wanted, name)
            name, wanted = f"{name}:{PurePosixPath(member).name}", ""
            _check_size(archive.getinfo(member).file_size, name, source)
            stream = io.BytesIO(archive.read(member))
        elif start[257:] == b"ustar":
            with tarfile.open(fileobj=stream, mode="r:") as tar:
                files = {entry.name: entry for entry in tar if entry.isfile()}
                member = _choose_member(files, wanted, name)
                name, wanted = f"{name}:{PurePosixPath(member).name}", ""
                stream = io.BytesIO(_read(tar.extractfile(files[member]), name, source))
        elif magic := next((m for m in _DECOMPRESSORS if start.startswith(m)), None):
            stream = _DECOMPRESSORS[magic](stream)
        else:
            break
    if wanted and not _matches(PurePosixPath(name).name, wanted):
        raise InputError(
            f"{name} is not a zip or tar archive, so it has no member `{wanted}`. "
            f"Correct {source.origin}."
        )
    stream.seek(0)
    return Content(name, _read(stream, name, source), source.encoding)


def _read(stream: Any, name: str, source: Source) -> bytes:
    unpacked = io.BytesIO()
    while block := stream.read(1 << 22):
        unpacked.write(block)
        _check_size(unpacked.tell(), name, source)
    return unpacked.getvalue()


def _check_size(n_bytes: int, name: str, source: Source) -> None:
    if n_bytes > source.limit_mb * 1e6:
        raise InputError(
            f"{name} unpacks to more than `limits.unpacked_mb` ({source.limit_mb:,} MB). Reading "
            f"it would need at least {size(n_bytes * _MEMORY_PER_BYTE)} of memory. "
            "Raise the limit if the machine has that."
        )


def _choose_member(names: Iterable[str], wanted: str, archive: str) -> str:
    files = sorted(
        name
        for name in names
        if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
    )
    matches = [name for name in files if name == wanted] or [
        name for name in files if _matches(name, wanted or "*")
    ]
    if len(matches) == 1:
        return matches[0]
    if matches:
        fix = f"Several match `{wanted}`: give more of the path." if wanted else "Set `member`."
        raise InputError(f"{archive} holds {some(matches)}. {fix}")
    base_names = (PurePosixPath(name).name for name in files)
    raise InputError(f"{archive} has no member `{wanted}`. {choices(wanted, base_names)}")


def _matches(name: str, wanted: str) -> bool:
    pattern = wanted.replace("\\", "/").removeprefix("./").replace("[", "[[]")
    return fnmatch.fnmatchcase("/" + name.replace("\\", "/"), f"*/{pattern}")
