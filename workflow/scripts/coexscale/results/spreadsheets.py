"""Tab-separated tables for people."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pyarrow as pa

from coexscale.results.column_text import CELLS_AT_ONCE, end_to_end, joined, six_digits, spelt

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NEEDS_QUOTES = re.compile(r'["\t\r\n]')


def print_tsv_rows(file: TextIO, rows: Iterable[Sequence[Any]]) -> None:
    file.writelines(map(_line, rows))


def write_tsv_table(path: Path, table: pa.Table) -> None:
    """Write the same text as `print_tsv_rows` would, but a column at a time."""
    with path.open("wb") as file:
        file.write(_line(table.column_names).encode())
        for batch in table.to_batches(1 + CELLS_AT_ONCE // table.num_columns):
            cells = (
                six_digits(column.to_numpy(False))
                if pa.types.is_floating(column.type)
                else spelt(column, _cell)
                for column in batch.columns
            )
            file.write(end_to_end(joined(joined(*cells, between="\t"), "\n")))


def _line(row: Sequence[Any]) -> str:
    return "\t".join(map(_cell, row)) + "\n"


def _cell(value: Any) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else f"{value:.6g}"
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = f"'{value}" if value.startswith(_FORMULA_STARTS) else value
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
