"""Locks that the operating system ends with their process."""

import errno
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

_POLL_SECONDS = 0.1


def try_lock(file: IO[str]) -> bool:
    """Lock the file, or return False if it is taken. Raise OSError if the system has no locks."""
    try:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except ImportError:
        raise OSError(errno.ENOSYS, "this system has no flock") from None
    except (BlockingIOError, PermissionError):
        return False
    return True


@contextmanager
def taking_turns(path: Path, patience_seconds: float) -> Iterator[None]:
    """Wait for the lock, but go ahead without it if need be: doing the work twice is harmless."""
    deadline = time.monotonic() + patience_seconds
    with ExitStack() as stack:
        with suppress(OSError):
            file = stack.enter_context(path.open("a"))
            while not try_lock(file) and time.monotonic() < deadline:
                time.sleep(_POLL_SECONDS)
        yield
