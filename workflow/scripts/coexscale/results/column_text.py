"""Whole columns as text. Cell by cell, writing a study's tables takes longer than clustering it."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

CELLS_AT_ONCE = 500_000

_DIGITS, _LARGEST_EXPONENT = 6, 290
_EXPONENTS = range(-_LARGEST_EXPONENT, _LARGEST_EXPONENT + 1)


def joined(*parts: pa.Array | str, between: str = "") -> pa.Array:
    """Join the parts row by row. A row with a missing part is missing."""
    return pc.binary_join_element_wise(*parts, between)


def end_to_end(texts: pa.Array) -> pa.Buffer:
    """All rows as one stretch of UTF-8."""
    return pc.binary_join(pa.ListArray.from_arrays([0, len(texts)], texts), "")[0].as_buffer()


def spelt(column: pa.Array, spell: Callable[[Any], str | None]) -> pa.Array:
    """Turn a column into text, calling `spell` once for each distinct value."""
    if isinstance(column, pa.ChunkedArray):  # pyarrow splits a long NumPy array of text
        column = column.combine_chunks()
    coded = column.dictionary_encode(null_encoding="encode")
    return pa.array(map(spell, coded.dictionary.to_pylist()), pa.string()).take(coded.indices)


def in_full(values: np.ndarray) -> pa.Array:
    """The shortest text that reads back as the same number. NaN is missing."""
    if values.dtype.kind == "f":
        return pa.array(values.astype(float), mask=np.isnan(values)).cast(pa.string())
    return pa.array(values).cast(pa.string())


def six_digits(values: np.ndarray) -> pa.Array:
    """The text of `f"{value:.6g}"`, and none for NaN."""
    values = values.astype(float)
    with np.errstate(all="ignore"):
        exponents = np.floor(np.log10(abs(values)))
        is_usual = abs(exponents) <= _LARGEST_EXPONENT
        exponents = np.where(is_usual, exponents, 0).astype(int)
        scaled = values * 10.0 ** (_DIGITS - 1 - exponents)
        digits = np.rint(scaled)
        # Python decides near ties, and where rounding adds a digit.
        is_usual &= (abs(scaled - digits) < 0.499999) & (abs(digits) < 10**_DIGITS)
    is_plain = (exponents >= -4) & (exponents < _DIGITS)
    shown = digits / 10.0 ** (_DIGITS - 1 - exponents * is_plain)
    endings = pa.array([f"e{e:+03d}" * (not -4 <= e < _DIGITS) for e in _EXPONENTS])
    texts = joined(pa.array(shown).cast(pa.string()), endings.take(exponents + _LARGEST_EXPONENT))
    others = spelt(pa.array(values[~is_usual]), lambda value: f"{value:.6g}".replace("nan", ""))
    return pc.replace_with_mask(texts, pa.array(~is_usual), others)
