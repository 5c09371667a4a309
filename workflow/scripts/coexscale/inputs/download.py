"""Fetching a source, with retries, fallback addresses and a checksum."""

import ftplib
import logging
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from email.utils import parsedate_to_datetime
from pathlib import Path

import requests
import urllib3

from coexscale.errors import InputError
from coexscale.files import PathLike, atomic_path
from coexscale.inputs.sources import download_name, file_name
from coexscale.inputs.transfer import transfer

_log = logging.getLogger(__name__)

_ATTEMPTS = 3
_LONGEST_PAUSE_SECONDS = 120
_PROBE_SECONDS = 6.0
_WORTH_RETRYING = {408, 425, 429, 500, 502, 503, 504}
_FAILURES = (ValueError, OSError, EOFError, ftplib.Error, urllib3.exceptions.HTTPError)


class DownloadError(InputError):
    """No address gave the file. `cause` says why the first address failed."""

    cause = ""


def download(urls: Sequence[str], sha256: str, target: PathLike, pause: float = 2.0) -> None:
    """Save the first file that can be fetched as `target`, and never leave a partial file.

    Addresses are mirrors of one file if there is a checksum, or if they end in the same name. All
    mirrors of one file are tried before another file is. Such a fallback file is saved under its
    own name, and `target` links to it.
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
                _log.warning(
                    "%s could not be fetched (%s), so the run uses another file: %s. "
                    "Delete %s to try again.",
                    *(urls[0], failures[urls[0]], mirrors[0], target),
                )
            return
    tried = "".join(f"\n    {url}: {why}" for url, why in failures.items())
    error = DownloadError(
        f"{target.name} could not be downloaded:{tried}\n  Fetch it another way and save it "
        f"as {target}, or put its path in the config in place of the address."
    )
    error.cause = failures[urls[0]]
    raise error


def statuses(urls: Sequence[str]) -> dict[str, int]:
    """Return the HTTP status of each address that answers within a few seconds."""
    answers = {}

    def ask(url: str) -> None:
        with suppress(*_FAILURES), requests.get(url, stream=True, timeout=_PROBE_SECONDS) as reply:
            is_login_page = reply.ok and "html" in reply.headers.get("Content-Type", "")
            if not is_login_page:
                answers[url] = reply.status_code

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
            time.sleep(max(due[url] - time.monotonic(), 0))
            _log.info("fetching %s", url)
            try:
                with atomic_path(path) as scratch:
                    transfer(url, sha256, scratch)
                return True
            except _FAILURES as error:
                _log.info("failed: %s", error)
                failures[url], may_pass = _explain(error)
                wait = max(pause * attempt, _asked_pause(error))
                due[url] = time.monotonic() + wait
                if wait > _LONGEST_PAUSE_SECONDS:
                    failures[url] += f" and asks to wait {wait / 60:.0f} minutes"
                if not may_pass or wait > _LONGEST_PAUSE_SECONDS:
                    del due[url]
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


def _asked_pause(error: BaseException) -> float:
    """Return the seconds that the server asks to wait. Its Retry-After may also be a date."""
    if not isinstance(error, requests.HTTPError) or error.response is None:
        return 0
    asked = error.response.headers.get("Retry-After", "").strip()
    with suppress(ValueError, OverflowError):
        if asked.isdigit():
            return float(asked)
        return parsedate_to_datetime(asked).timestamp() - time.time()
    return 0


def _explain(error: BaseException) -> tuple[str, bool]:
    """Return what went wrong, and whether another attempt may succeed."""
    if isinstance(error, requests.HTTPError) and error.response is not None:
        status = error.response.status_code
        return f"the server answered {status} {error.response.reason}", status in _WORTH_RETRYING
    if isinstance(error, urllib3.exceptions.HTTPError | EOFError):
        return "the transfer was cut short", True
    if isinstance(error, requests.exceptions.SSLError):
        return "no secure connection could be made", False
    if isinstance(error, requests.ConnectionError | requests.Timeout):
        return "no connection to the server", True
    return str(error), not isinstance(error, ValueError | PermissionError | ftplib.error_perm)
