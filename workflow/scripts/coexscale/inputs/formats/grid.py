"""The grid: rows of text cells, which is the form that every kind of file is read into."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from coexscale.inputs.formats.delimited import Row


class Stated(NamedTuple):
    """The headings of the ids, and of a long table's values, where the user has named them."""

    id_column: str = ""
    value_column: str = ""


NOTHING_STATED = Stated()


@dataclass(frozen=True)
class Grid:
    """`rows()` starts afresh on each call, so a large table is never held as cells.

    A format that describes its samples apart gives those rows as `about`, with its header as the
    first of `rows()`. `quantity` is its own word for the values. `unused` has the headings of
    columns that were left out on the way here, and `dropped` such genes, with the reason.
    """

    name: str
    rows: Callable[[], Iterator[Row]]
    length: int
    row_word: str = "row"
    separator: str = ""
    worksheet: str = ""
    geo_preamble: list[str] = field(default_factory=list)
    about: list[Row] = field(default_factory=list)
    quantity: str = ""
    unused: list[str] = field(default_factory=list)
    dropped: dict[str, str] = field(default_factory=dict)
    lines: Sequence[str] = ()  # of a text file, up to the end of its table

    def place(self, number: int) -> str:
        return f"{self.name}, {self.row_word} {number}"


def held_grid(name: str, rows: list[Row], row_word: str = "row", **detail: Any) -> Grid:
    filled = [row for row in rows if any(row.cells)]
    return Grid(name, lambda: iter(filled), len(filled), row_word, **detail)


def cell_text(value: object) -> str:
    """A typed cell as the text that reads back to the same value."""
    if isinstance(value, float):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.15g} s"
    return "" if value is None else str(value).replace("\u200b", "").strip()
