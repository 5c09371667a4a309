"""Tab-separated tables for people."""

import csv
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

import numpy as np

from coexscale.files import PathLike, atomic_path

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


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
