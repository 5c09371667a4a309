"""Gathering problems, so that users see all of them at once, and the phrases of messages."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from coexscale.errors import InputError


class UnsettledError(InputError):
    """An error that the user can resolve by giving `init` this `flag` with one of `values`."""

    def __init__(self, message: str, flag: str = "", values: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.flag, self.values = flag, list(values)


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
