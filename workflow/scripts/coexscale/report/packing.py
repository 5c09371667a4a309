"""Data for the page, as compressed chunks that the browser unpacks when it needs them."""

import base64
import gzip
import json
import math
from typing import Any

import numpy as np

from coexscale.results.tables import Columns


class Chunks(dict[str, str]):
    def add(self, name: str, data: Any) -> None:
        text = json.dumps(data, separators=(",", ":"), allow_nan=False, default=_plain)
        self[name] = base64.b64encode(gzip.compress(text.encode(), 4, mtime=0)).decode()


def fields(source: object, *names: str) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names}


def log10(probabilities: np.ndarray) -> np.ndarray:
    """Finite even where a probability has been rounded to 0."""
    return np.log10(np.maximum(probabilities, 1e-300))


def rounded(values: np.ndarray, decimals: int) -> list:
    """A long array as a list of short numbers, in which NaN becomes null."""
    return np.ma.masked_invalid(values.round(decimals)).tolist()


def records(table: Columns) -> list[dict]:
    rows = zip(*map(_plain, table.values()), strict=True)
    return [dict(zip(table, row, strict=True)) for row in rows]


def _plain(array: np.ndarray | np.generic) -> Any:
    """An array as a list. Floats keep five significant digits, more than any view shows."""
    if isinstance(array, np.ndarray) and array.dtype.kind == "f":
        return [_short(value) for value in array.tolist()]
    return array.tolist()


def _short(value: float) -> float | None:
    if not math.isfinite(value):
        return None
    return value if value.is_integer() else float(f"{value:.5g}")
