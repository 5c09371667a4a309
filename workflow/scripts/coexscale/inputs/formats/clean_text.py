"""The fast reader, for text whose rows are all whole and whose values are all plain numbers."""

from collections.abc import Collection, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from coexscale.inputs.formats.delimited import unquoted
from coexscale.inputs.formats.layout import Layout
from coexscale.inputs.formats.numbers import may_hide_thousands

_SIMPLY_QUOTED = r'^("[^"]*"|[^"]*)$'
_CELLS_AT_ONCE = 1_000_000


def read_clean_text(
    layout: Layout, text_columns: Collection[int], value_columns: Sequence[int]
) -> tuple[list[int], dict[int, np.ndarray]] | None:
    """Return the rows' numbers and the wanted columns, of which the first must be text.

    The result is None if any row needs the slower reader of single rows.
    """
    grid, width, first = layout.grid, len(layout.header.cells), layout.first_rows[0].number
    numbers = [number for number, line in enumerate(grid.lines[first - 1 :], first) if line]
    if grid.separator not in ("\t", ",") or set(text_columns) & set(value_columns):
        return None
    if not numbers or max(*text_columns, *value_columns) >= width:
        return None
    names, step = [str(column) for column in range(width)], 1 + _CELLS_AT_ONCE // width
    types = dict.fromkeys(names, pa.string()) | {names[c]: pa.float64() for c in value_columns}
    texts = {column: np.empty(len(numbers), object) for column in text_columns}
    values = np.empty((len(value_columns), len(numbers)))
    for start in range(0, len(numbers), step):
        rows = slice(start, start + step)
        data = "\n".join([grid.lines[number - 1] for number in numbers[rows]]).encode()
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
        values[:, rows] = [table[column].to_numpy() for column in value_columns]
        for column, cells in texts.items():
            cells[rows] = list(map(unquoted, pc.utf8_trim(table[column], '"').to_pylist()))
    # A row that starts so may be empty or a comment, which only its other cells can tell.
    if any(cell[:1] in "#/" for cell in texts[0]) or may_hide_thousands(values):
        return None
    return numbers, texts | dict(zip(value_columns, values, strict=True))


def _is_clean(column: pa.ChunkedArray) -> bool:
    is_text = pa.types.is_string(column.type)
    is_clean = pc.match_substring_regex(column, _SIMPLY_QUOTED) if is_text else pc.is_finite(column)
    return pc.all(is_clean, min_count=0).as_py()
