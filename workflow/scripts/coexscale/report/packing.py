"""Data for the page, as compressed chunks that the browser unpacks when it needs them."""

import base64
import gzip
import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from coexscale.results.tables import Columns

Chunks = Iterator[tuple[str, Any]]


def packed(data: Any) -> str:
    text = json.dumps(data, separators=(",", ":"), allow_nan=False, default=_plain)
    return base64.b64encode(gzip.compress(text.encode(), 4, mtime=0)).decode()


def rounded(values: np.ndarray, decimals: int) -> list:
    """A long array as a list of short numbers, in which NaN becomes null."""
    return np.ma.masked_invalid(values.round(decimals)).tolist()


def records(table: Columns) -> list[dict]:
    return [
        dict(zip(table, row, strict=True)) for row in zip(*map(_plain, table.values()), strict=True)
    ]


def _plain(array: np.ndarray | np.generic) -> Any:
    """An array as a list. Floats keep five significant digits, more than any view shows."""
    if isinstance(array, np.ndarray) and array.dtype.kind == "f":
        return [_short(value) for value in array.tolist()]
    return array.tolist()


def _short(value: float) -> float | None:
    if not math.isfinite(value):
        return None
    return value if value.is_integer() else float(f"{value:.5g}")
