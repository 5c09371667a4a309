"""Reading a job's warnings and errors from its log, which is at hand wherever the job ran."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_ENTRY = re.compile(r"^\d{4}-\d\d-\d\d [\d:,]+ ([A-Z]+) ", re.MULTILINE)
_TRACEBACK = "Traceback (most recent call last):"


class JobLog:
    """The first of these logs that can be read. The rule's log comes before the scheduler's."""

    def __init__(self, paths: Iterable[str]) -> None:
        self.path, text = "", ""  # of a job that never began its log
        for path in map(Path, paths):
            with suppress(OSError):
                text = path.read_text(encoding="utf-8", errors="replace")
                self.path = str(path.absolute())
                break
        parts = _ENTRY.split(text)
        self.entries = list(zip(parts[1::2], map(str.rstrip, parts[2::2]), strict=True))
        self.warnings = [message for level, message in self.entries if level == "WARNING"]
        self.has_finished = ("INFO", "finished") in self.entries

    @property
    def cause(self) -> str:
        """The last error, with its traceback reduced to the exception, or "" if there is none."""
        error = dict(self.entries).get("ERROR", "")
        if _TRACEBACK not in error:
            return error
        exception = re.split(r"\n(?=\S)", error.rpartition(_TRACEBACK)[2], maxsplit=1)[-1]
        return f"{error.splitlines()[0]}: {exception}"
