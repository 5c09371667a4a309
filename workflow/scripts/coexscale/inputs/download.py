"""Fetching a source, with retries, fallback addresses and a checksum."""

import logging
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import requests
import urllib3

from coexscale.errors import InputError
from coexscale.files import PathLike, atomic_path
from coexscale.inputs.sources import download_name, file_name
from coexscale.inputs.transfer import START_BYTES, TransferError, sent_instead, transfer

_log = logging.getLogger(__name__)

_ATTEMPTS = 3
_LONGEST_PAUSE_SECONDS = 120
_PROBE_SECONDS = 6.0


class DownloadError(InputError):
    """No address gave the file. `cause` says why the first address failed."""

    cause = ""


def download(urls: Sequence[str], sha256: str, target: PathLike, pause: float = 2.0) -> None:
    """Save the first file that can be fetched as `target`, and never leave a partial file.

    Addresses are mirrors of one file if there is a checksum, or if they end in the same name. All
    mirrors of one file are tried before another file is. Such a fallback file is saved under its
    own name, and `target` links to it, which `sources.reading` notes.
    """
    files: dict[str, list[str]] = {}
    for url in urls:
        files.setdefault(sha256 or file_name(url), []).append(url)
    failures: dict[str, str] = {}
    target = Path(target)
    for mirrors in files.values():
        path = target.with_name(download_name(mirrors[0])) if failures else target
        if _from_any(mirrors, sha256, path, pause, failures):
            if path != target:
                _link_fallback(path, target)
            return
    tried = "".join(f"\n    {url}: {why}" for url, why in failures.items())
    error = DownloadError(
        f"{target.name} could not be downloaded:{tried}\n  Fetch it another way and save it "
        f"as {target}, or put its path in the config in place of the address."
    )
    error.cause = failures[urls[0]]
    raise error


def probe(urls: Sequence[str]) -> dict[str, bool]:
    """For each address that answers within a few seconds, say whether it offers its file."""
    answers = {}

    def ask(url: str) -> None:
        with (
            suppress(OSError, ValueError, urllib3.exceptions.HTTPError),
            requests.get(url, stream=True, timeout=_PROBE_SECONDS) as reply,
        ):
            answers[url] = False
            start = next(reply.iter_content(START_BYTES), b"")
            answers[url] = reply.status_code == 200 and not sent_instead(url, start)

    # No timeout covers looking up a host's name, so the threads are left behind if need be.
    threads = [threading.Thread(target=ask, args=(url,), daemon=True) for url in urls]
    deadline = time.monotonic() + _PROBE_SECONDS
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
    return dict(answers)


def _from_any(
    urls: Sequence[str], sha256: str, path: Path, pause: float, failures: dict[str, str]
) -> bool:
    """Try the addresses in order, retry those whose failure may pass, and say if one worked."""
    due = dict.fromkeys(urls, 0.0)
    for attempt in range(1, _ATTEMPTS + 1):
        for url in list(due):
            time.sleep(max(due.pop(url) - time.monotonic(), 0))
            _log.info("fetching %s", url)
            try:
                with atomic_path(path) as scratch:
                    transfer(url, sha256, scratch)
                return True
            except OSError as error:  # the folder cannot be written
                failures[url] = str(error)
            except TransferError as error:
                _log.info("failed: %s", error)
                failures[url] = str(error)
                if error.wait > _LONGEST_PAUSE_SECONDS:
                    failures[url] += f" and asks to wait {error.wait / 60:.0f} minutes"
                elif error.may_pass:
                    due[url] = time.monotonic() + max(pause * attempt, error.wait)
    return False


def _link_fallback(path: Path, target: Path) -> None:
    try:
        with atomic_path(target) as scratch:
            scratch.symlink_to(path.name)
    except OSError:
        raise InputError(
            f"{target.name} could not be downloaded, but another file of its list was: {path}. "
            "To use that, put its path in the config in place of the addresses."
        ) from None
