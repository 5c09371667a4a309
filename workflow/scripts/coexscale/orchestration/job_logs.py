"""Reading a job's warnings and errors from its log, which is at hand wherever the job ran."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

_ENTRY = re.compile(r"^\d{4}-\d\d-\d\d [\d:,]+ ([A-Z]+) ", re.MULTILINE)
_TRACEBACK = "Traceback (most recent call last):"


@dataclass(frozen=True)
class JobLog:
    """`path` is empty if the job never began its log."""

    path: str = ""
    entries: tuple[tuple[str, str], ...] = ()

    @classmethod
    def read(cls, paths: Iterable[str]) -> "JobLog":
        """Read the first log that can be read. The rule's log comes before the scheduler's."""
        for path in paths:
            try:
                parts = _ENTRY.split(Path(path).read_text(encoding="utf-8", errors="replace"))
            except OSError:
                continue
            entries = zip(parts[1::2], map(str.rstrip, parts[2::2]), strict=True)
            return cls(str(Path(path).absolute()), tuple(entries))
        return cls()

    @property
    def warnings(self) -> list[str]:
        return [message for level, message in self.entries if level == "WARNING"]

    @property
    def has_finished(self) -> bool:
        return ("INFO", "finished") in self.entries

    @property
    def cause(self) -> str:
        """The last error, with its traceback reduced to the exception, or "" if there is none."""
        errors = [message for level, message in self.entries if level == "ERROR"]
        if not errors or _TRACEBACK not in errors[-1]:
            return "".join(errors[-1:])
        frames = errors[-1].rpartition(_TRACEBACK)[2]
        exception = re.split(r"\n(?=\S)", frames, maxsplit=1)[-1]
        return f"{errors[-1].splitlines()[0]}: {exception}"
