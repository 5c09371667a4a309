"""One run at a time in a results folder.

Snakemake's own lock outlives a killed run and must then be removed by hand. This one is held by
the process, and so ends with it. Where the file system has no locks, a file names the owner, who
keeps touching it.
"""

import atexit
import os
import socket
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

from coexscale.errors import InputError
from coexscale.locks import try_lock

_HEARTBEAT_SECONDS = 10
_STALE_SECONDS = 120

_open_locks: list[IO[str]] = []  # closing one would unlock it


def claim(outdir: str) -> None:
    """Lock the folder until this process ends, and clear what a killed run left half written."""
    folder = Path(outdir)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            _open_locks.append(lock := (folder / ".lock").open("a"))
            if not try_lock(lock):
                raise _busy(folder)
        except OSError:
            _claim_by_name(folder)
    except OSError as error:
        raise InputError(
            f"{outdir} cannot be written ({error}). Choose another `outdir`."
        ) from None
    for leftover in folder.rglob(".partial-*"):
        leftover.unlink(missing_ok=True)


def _busy(outdir: Path, detail: str = "") -> InputError:
    return InputError(
        f"another run is writing to {outdir}. Wait for it, or choose another `outdir`.{detail}"
    )


def _claim_by_name(folder: Path) -> None:
    """Each run leaves a file with its name and then looks for others, so one sees the other."""
    owner_file = folder / f".owner-{os.getpid()}-{socket.gethostname()}"
    owner_file.touch()
    # The file server's clock, which need not be this machine's.
    now = owner_file.stat().st_mtime
    for other in set(folder.glob(".owner-*-*")) - {owner_file}:
        _, process, host = other.name.split("-", 2)
        with suppress(FileNotFoundError):
            seconds_left = _STALE_SECONDS - (now - other.stat().st_mtime)
            if seconds_left > 0 and not _has_ended(process, host):
                owner_file.unlink()
                raise _busy(
                    folder,
                    f" It is process {process} on {host}. If that was killed, its lock lapses in "
                    f"{seconds_left:.0f} seconds.",
                )
            other.unlink()
    atexit.register(owner_file.unlink, missing_ok=True)
    threading.Thread(target=_keep_touching, args=(owner_file,), daemon=True).start()


def _has_ended(process: str, host: str) -> bool:
    if host == socket.gethostname() and os.name == "posix":
        try:
            os.kill(int(process), 0)  # sends nothing
        except (OSError, ValueError) as error:
            return isinstance(error, ProcessLookupError)
    return False


def _keep_touching(path: Path) -> None:
    while True:
        time.sleep(_HEARTBEAT_SECONDS)
        with suppress(OSError):
            os.utime(path)
