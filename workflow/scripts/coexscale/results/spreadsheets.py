"""Tab-separated tables for people."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pyarrow as pa

from coexscale.results.column_text import CELLS_AT_ONCE, end_to_end, joined, six_digits, spelt

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NEEDS_QUOTES = re.compile(r'["\t\r\n]')


def as_cell(value: Any) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(value, str):
        return f"'{value}" if value.startswith(_FORMULA_STARTS) else value
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else f"{value:.6g}"
    return "" if value is None else str(value)


def print_tsv_rows(file: TextIO, rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(file, delimiter="\t", lineterminator="\n")
    writer.writerows(map(as_cell, row) for row in rows)


def write_tsv_table(path: Path, table: pa.Table) -> None:
    """Write the same text as `print_tsv_rows` would, but a column at a time."""
    print_tsv_rows(heading := io.StringIO(), [table.column_names])
    with path.open("wb") as file:
        file.write(heading.getvalue().encode())
        for batch in table.to_batches(1 + CELLS_AT_ONCE // table.num_columns):
            file.write(end_to_end(joined(joined(*map(_cells, batch.columns), between="\t"), "\n")))


def _cells(column: pa.Array) -> pa.Array:
    if pa.types.is_floating(column.type):
        return six_digits(column.to_numpy(False))
    return spelt(column, lambda value: _quoted(as_cell(value)))


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell
