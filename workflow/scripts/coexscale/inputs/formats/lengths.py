"""The effective lengths that Salmon, kallisto, RSEM and tximport give beside their counts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from coexscale.inputs.formats.headings import letters
from coexscale.inputs.formats.layout import Layout
from coexscale.inputs.formats.table import ExpressionTable, read_table
from coexscale.notes import Notes

_LENGTH_HEADINGS = {
    "numreads": "effectivelength",  # Salmon
    "estcounts": "efflength",  # kallisto
    "expectedcount": "effectivelength",  # RSEM
}


def read_with_lengths(
    layout: Layout, id_column: int, columns: Sequence[int], notes: Notes
) -> ExpressionTable:
    """Return the counts, with their lengths if the file has lengths that are not yet applied."""
    grid = layout.grid
    if length_columns := _length_columns(layout, columns):
        both = read_table(layout, id_column, [*columns, *length_columns], notes)
        counts, lengths = np.hsplit(both.values, 2)
        return replace(both, values=counts, lengths=lengths)
    table = read_table(layout, id_column, columns, notes)
    if not grid.lengths:
        return table
    if grid.scaling != "no":
        notes.info("scaled_by_tximport", file=grid.name, scaling=grid.scaling)
        return table
    length_table = read_table(replace(layout, grid=grid.lengths), id_column, columns, Notes())
    return replace(table, lengths=length_table.values)


def _length_columns(layout: Layout, columns: Sequence[int]) -> list[int]:
    """Return a column of lengths for each column of counts, or an empty list.

    Where files were pasted side by side, the counts and the lengths pair up in order.
    """
    keys = [letters(heading) for heading in layout.header.cells]
    partners: dict[int, int] = {}
    for pair in _LENGTH_HEADINGS.items():
        counts, lengths = ([c for c, key in enumerate(keys) if key == name] for name in pair)
        if len(counts) == len(lengths):
            partners.update(zip(counts, lengths, strict=True))
    return [partners[column] for column in columns] if partners.keys() >= set(columns) else []
