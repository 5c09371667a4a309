"""The fast reader, for text whose rows are all whole and whose values are all plain numbers."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from coexscale.inputs.formats.delimited import unquoted
from coexscale.inputs.formats.layout import Layout
from coexscale.inputs.formats.numbers import may_hide_thousands

_SIMPLY_QUOTED = r'^("[^"]*"|[^"]*)$'
_CELLS_AT_ONCE = 1_000_000
_FEWEST_CELLS = 1000  # a smaller table is read as quickly row by row


def read_clean_text(
    layout: Layout, text_columns: Sequence[int], value_columns: Sequence[int]
) -> tuple[list[list[str]], np.ndarray] | None:
    """Return the cells of `text_columns` and the numbers of `value_columns`.

    The result is None if the table is small, or if any row needs the slower reader of single rows.
    """
    grid, width = layout.grid, len(layout.header.cells)
    lines = [line for line in grid.lines[layout.first_rows[0].number - 1 :] if line]
    if grid.separator not in ("\t", ",") or set(text_columns) & set(value_columns):
        return None
    if len(lines) * width < _FEWEST_CELLS or max(*text_columns, *value_columns) >= width:
        return None
    names, step = [str(column) for column in range(width)], 1 + _CELLS_AT_ONCE // width
    types = dict.fromkeys(names, pa.string()) | {names[c]: pa.float64() for c in value_columns}
    texts: list[list[str]] = [[] for _ in text_columns]
    values = np.empty((len(lines), len(value_columns)))
    for start in range(0, len(lines), step):
        data = "\n".join(lines[start : start + step]).encode()
        try:
            table = csv.read_csv(
                pa.py_buffer(data),
                csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
                csv.ParseOptions(delimiter=grid.separator, quote_char=False),
                csv.ConvertOptions(column_types=types, null_values=["", "NA"]),
            )
        except pa.ArrowInvalid:
            return None
        if not all(map(_is_clean, table.columns)):
            return None
        for place, column in enumerate(value_columns):
            values[start : start + step, place] = table[column].to_numpy()
        for cells, column in zip(texts, text_columns, strict=True):
            cells += map(unquoted, pc.utf8_trim(table[column], '"').to_pylist())
    values += 0.0  # -0.0 and 0.0 must give the same bytes
    return None if may_hide_thousands(values) else (texts, values)


def _is_clean(column: pa.ChunkedArray) -> bool:
    is_text = pa.types.is_string(column.type)
    is_clean = pc.match_substring_regex(column, _SIMPLY_QUOTED) if is_text else pc.is_finite(column)
    return pc.all(is_clean, min_count=0).as_py()
