"""Gathering problems and notes, so that users see all of them at once."""

import difflib
import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from coexscale.errors import InputError


class UnsettledError(InputError):
    """An error that the user can resolve by giving `init` this `flag` with one of `values`."""

    def __init__(self, message: str, flag: str = "", values: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.flag, self.values = flag, list(values)


class Note(NamedTuple):
    """A message for the user. A note about a finding also has its code, and its facts as JSON."""

    level: str
    condition: str
    message: str
    code: str = ""
    facts: str = ""


class Notes(list[Note]):
    """The notes on what was assumed, changed or suspicious while the inputs were read."""

    def info(self, message: str, condition: str = "") -> None:
        self.append(Note("info", condition, message))

    def warn(self, message: str, condition: str = "") -> None:
        self.append(Note("warning", condition, message))

    def ordered(self) -> list[Note]:
        """Return each note once, with the warnings first."""
        return sorted(set(self), key=lambda note: (note.level != "warning", note))

    def log(self) -> None:
        for level, condition, message, *_ in self.ordered():
            logging.getLogger(__name__).log(
                logging.WARNING if level == "warning" else logging.INFO,
                "%s",
                f"{condition}: {message}" if condition else message,
            )


class Problems(list[str]):
    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the block's input errors for later and carry on."""
        try:
            yield
        except InputError as error:
            self.extend(error.problems)

    def raise_any(self) -> None:
        if self:
            raise InputError(*dict.fromkeys(self))


def some(items: Iterable[object], most: int = 5, mark: str = "`") -> str:
    """List the first few items, and say how many more there are."""
    listed = [str(item) for item in items]
    shown = ", ".join(f"{mark}{_shortened(item)}{mark}" for item in listed[:most])
    return shown + (f" and {len(listed) - most:,} more" if len(listed) > most else "")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def choices(wrong: str, known: Iterable[str]) -> str:
    """Return a sentence that suggests known names in place of a wrong one."""
    names = [name for name in known if name]
    close = difflib.get_close_matches(wrong, names, n=3)
    return f"Did you mean {some(close)}?" if close else f"It has {some(names, 8) or 'none'}."


def size(n_bytes: float) -> str:
    return f"{n_bytes / 1e9:,.1f} GB" if n_bytes >= 1e9 else f"{max(n_bytes / 1e6, 1):.0f} MB"


def _shortened(text: str) -> str:
    return text if len(text) <= 80 else f"{text[:77]}..."
