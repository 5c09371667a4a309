"""Tab-separated tables for people."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

import numpy as np
import pyarrow as pa

from coexscale.files import PathLike, atomic_path

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NEEDS_QUOTES = re.compile(r'["\t\r\n]')
_ROWS_AT_ONCE = 50_000


def as_cell(value: Any) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(value, str):
        return f"'{value}" if value.startswith(_FORMULA_STARTS) else value
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else f"{value:.6g}"
    return str(value)


def write_tsv_rows(path: PathLike, rows: Iterable[Sequence[Any]]) -> None:
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        print_tsv_rows(file, rows)


def print_tsv_rows(file: TextIO, rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(file, delimiter="\t", lineterminator="\n")
    writer.writerows(map(as_cell, row) for row in rows)


def write_tsv_table(path: PathLike, table: pa.Table) -> None:
    """The same text as from its rows, but made by column, which is several times as fast."""
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        print_tsv_rows(file, [table.column_names])
        for batch in table.to_batches(_ROWS_AT_ONCE):
            rows = zip(*map(_cells, batch.columns), strict=True)
            file.writelines([line + "\n" for line in map("\t".join, rows)])


def _cells(column: pa.Array) -> list[str]:
    if pa.types.is_floating(column.type):
        text = ("%.6g\t" * len(column)) % tuple(column.to_numpy(False).tolist())
        return text.replace("nan", "").split("\t")[:-1]
    coded = column.dictionary_encode(null_encoding="encode")
    texts = np.array([_quoted(as_cell(value)) for value in coded.dictionary.to_pylist()], object)
    return texts[coded.indices.to_numpy()].tolist()


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell
