"""The grid: rows of text cells, which is the form that every kind of file is read into."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from coexscale.inputs.formats.delimited import Row

if TYPE_CHECKING:  # a sample sheet is read without numpy, which is slow to import
    import numpy as np

_ROWS_AT_ONCE = 200


class Stated(NamedTuple):
    """The headings of the ids, and of a long table's values, where the user has named them."""

    id_column: str = ""
    value_column: str = ""


NOTHING_STATED = Stated()


@dataclass(frozen=True)
class Grid:
    """One table of a file. `rows()` starts afresh on each call, so cells need not be stored.

    Some formats describe their samples apart from the values. Such descriptions are the rows of
    `about`, and the header is then the first of `rows()`. `quantity` is the file's word for its
    values. `unused` has the headings of columns that the reader left out, and `dropped` maps the
    genes that it left out to the reason.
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
    columns: Sequence["np.ndarray"] = ()  # of a matrix or a data frame, below its header
    has_index: bool = False  # whether the first column is known to hold the gene ids
    lengths: "Grid | None" = None  # beside tximport's counts, with the same rows and columns
    scaling: str = "no"  # tximport's `countsFromAbundance`

    def place(self, number: int) -> str:
        return f"{self.name}, {self.row_word} {number}"

    def rearranged(self, rows: list[Row], row_word: str, **detail: Any) -> "Grid":
        """Return a grid of the same file with other rows."""
        origin = {"separator": self.separator, "worksheet": self.worksheet}
        return grid_of_rows(self.name, rows, row_word, **origin, **detail)


def grid_of_rows(name: str, rows: list[Row], row_word: str = "row", **detail: Any) -> Grid:
    filled = [row for row in rows if any(row.cells)]
    return Grid(name, lambda: iter(filled), len(filled), row_word, **detail)


def grid_of_columns(
    name: str, headings: Sequence[object], columns: Sequence["np.ndarray"], **detail: Any
) -> Grid:
    """Keep the columns beside the rows of text, so that their numbers can be taken as they are."""
    length = len(columns[0]) if columns else 0

    def rows() -> Iterator[Row]:
        yield Row(0, list(map(cell_text, headings)))
        for start in range(0, length, _ROWS_AT_ONCE):
            parts = (column[start : start + _ROWS_AT_ONCE].tolist() for column in columns)
            for number, cells in enumerate(zip(*parts, strict=True), start + 1):
                yield Row(number, list(map(cell_text, cells)))

    return Grid(name, rows, length + 1, columns=columns, **detail)


def cell_text(value: object) -> str:
    """Return a cell of any type as text that reads back to the same value."""
    if isinstance(value, float):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.15g} s"
    return "" if value is None else str(value).replace("\u200b", "").strip()
