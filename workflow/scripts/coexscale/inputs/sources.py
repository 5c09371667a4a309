"""Where each input named in the config lies on disk, or will lie once downloaded."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from coexscale.errors import InputError
from coexscale.inputs.folders import short_hash, slug
from coexscale.notes import Notes
from coexscale.settings import Settings

_FARTHEST_RELATIVE = "../../.."
_FILTERS = ("member", "organism", "interaction_type", "min_score")
_ADDRESS = re.compile(r"(https?|ftp)://", re.IGNORECASE)


@dataclass(frozen=True)
class Source:
    """One file. `origin` says where the user named it, for messages."""

    origin: str
    path: str
    urls: tuple[str, ...] = ()
    sha256: str = ""
    member: str = ""
    organism: int | None = None
    interaction_type: str = ""
    limit_mb: int = 4000
    min_score: float | None = None
    encoding: str = ""  # of text that is not UTF-8


def named_sources(settings: Settings) -> dict[str, Source]:
    """Return every source in the settings by its key, such as `networks.physical`."""
    entries = {
        key: settings.get(key)
        for key in ("archive", "gene_list", "transcripts", "ontology", "annotations")
    }
    for section in ("gene_sets", "groups", "networks"):
        for name, entry in settings.get(section, {}).items():
            if not isinstance(entry, list):  # a group may be written out
                entries[f"{section}.{name}"] = entry
    # An entry set to null switches off what an earlier config file named.
    return {key: _source(key, entry, settings) for key, entry in entries.items() if entry}


def _source(key: str, entry: str | Mapping[str, Any], settings: Settings) -> Source:
    detail: Mapping[str, Any] = {"url": entry} if isinstance(entry, str) else entry
    given = detail.get("path") or detail.get("url")
    if not given:
        raise InputError(f"`{key}` in the config names no file. Give it a `path` or a `url`.")
    places = [given] if isinstance(given, str) else given
    urls = tuple(place for place in places if _ADDRESS.match(place))
    local = [local_path(place) for place in places if place not in urls]
    present = [path for path in local if path.exists()]
    sha256 = detail.get("sha256", "").lower()
    if present or not urls:
        path, urls = (present or local)[0], ()
    else:
        path = Path(settings["downloads"], download_name(urls[0], sha256))
    options = {name: detail[name] for name in _FILTERS if name in detail}
    options["limit_mb"] = settings["limits"]["unpacked_mb"]
    return Source(f"`{key}` in the config", path.as_posix(), urls, sha256, **options)


@contextmanager
def reading(notes: Notes, *sources: Source | None) -> Iterator[None]:
    """Note the downloads that came from a fallback address, and tell errors how to fetch anew."""
    downloads = {source.path: source.urls for source in sources if source and source.urls}
    for path, (wanted, *others) in downloads.items():
        for url in others:
            if url != wanted and Path(path).resolve().name == download_name(url):
                notes.warn("fallback_download", wanted=wanted, used=url, file=path)
    try:
        yield
    except InputError as error:
        if not downloads:
            raise
        problems = list(error.problems)
        for path in downloads:
            cure = f" If the download is at fault, delete {path} to fetch it again."
            problems = [text + cure if path in text else text for text in problems]
        raise InputError(*problems) from None


def file_name(url: str) -> str:
    return slug(unquote(urlsplit(url).path).rpartition("/")[2]) or "file"


def download_name(url: str, sha256: str = "") -> str:
    return f"{short_hash(sha256 or url)}-{file_name(url)}"


def string_names(links: str) -> str | None:
    """Return the path of STRING's file of protein names, if it lies beside the file of links."""
    path = Path(links)
    taxon = re.search(r"(\d+)\.protein\.[a-z.]*links", path.name)
    beside = sorted(path.parent.glob(f"{taxon[1]}.protein.info*")) if taxon else []
    return beside[-1].as_posix() if beside else None


def local_path(typed: str, folder: Path = Path()) -> Path:
    """Resolve a path as people type it: with ~, as a file: address, or with backslashes."""
    if typed.startswith("file://"):
        typed = unquote(urlsplit(typed).path)
    if typed.startswith("~/"):
        return Path(typed).expanduser()
    return folder / typed if (folder / typed).exists() else folder / typed.replace("\\", "/")


def seen_from(folder: Path, path: Path) -> str:
    """Return a path relative to a nearby folder, so that both can be moved, or else absolute."""
    whole = path.parent.resolve() / path.name
    relative = Path(os.path.relpath(whole, folder.resolve())).as_posix()
    return whole.as_posix() if relative.startswith(_FARTHEST_RELATIVE) else relative
