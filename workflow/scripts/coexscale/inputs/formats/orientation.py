"""Bringing a table to genes in rows, from samples in rows or from one row per value."""

from collections.abc import Collection
from itertools import chain, islice, zip_longest

from coexscale.inputs.formats import headings
from coexscale.inputs.formats.delimited import Row
from coexscale.inputs.formats.grid import NOTHING_STATED, Grid, Stated
from coexscale.inputs.formats.header import ROWS_LOOKED_AT, upright_layout
from coexscale.inputs.formats.layout import Layout, n_present
from coexscale.inputs.formats.long import widened
from coexscale.inputs.formats.numbers import is_text


def find_layout(grid: Grid, names: Collection[str] = (), stated: Stated = NOTHING_STATED) -> Layout:
    """Return the layout with genes in rows. `names` are headings that the sheet expects."""
    layout = upright_layout(grid, names)
    n_in_header = layout.n_present(names)
    if grid.about or (names and n_in_header == len(names)):
        return layout
    if wide := widened(layout, stated, names):
        return upright_layout(wide, names)
    if names:
        if any(
            n_present([row.cell(column) for row in islice(layout.body(), 10_000)], names)
            > n_in_header
            for column in label_columns(layout, names)
        ):
            return turned(layout, names)
    elif not grid.has_index and len(layout.header.cells) > max(200, 5 * grid.length):
        return turned(layout)
    return layout


def turned(layout: Layout, names: Collection[str] = ()) -> Layout:
    """Return the layout of a table with genes in columns. Its label columns become the header."""
    top = [] if layout.header.number < 0 else [layout.header, *layout.subheaders]
    top = [row for row in top if row.number >= 0]
    rows = [row.cells for row in chain(top, layout.body()) if row in top or not row.is_comment]
    columns = [Row(n, list(cells)) for n, cells in enumerate(zip_longest(*rows, fillvalue=""), 1)]
    labels = set(label_columns(layout, names))
    genes = [column for column in columns if column.number - 1 not in labels]
    grid = layout.grid.rearranged(genes if top and genes else columns, "column")
    if not (top and genes):
        return upright_layout(grid, names)
    about = [columns[column] for column in sorted(labels) if column < len(columns)]
    header = max(
        about,
        key=lambda row: (n_present(row.cells, names), len(set(row.cells)), is_text(row.cells)),
    )
    others = [row for row in about if row is not header]
    return Layout(grid, header, others, list(islice(grid.rows(), ROWS_LOOKED_AT)))


def label_columns(layout: Layout, names: Collection[str] = ()) -> list[int]:
    """Return the columns that would describe the samples, if the samples were in rows."""
    titles, first = layout.header.cells, layout.first_rows[:9]
    labels = [
        column
        for column, heading in enumerate(titles)
        if headings.describes_samples(heading, [row.cell(column) for row in first])
        or headings.letters(heading) == "id"
        or is_text([row.cell(column) for row in first])
    ]
    # A first column of numbers is a gene only if the samples are described after the genes.
    is_named = bool(names) and n_present(layout.cells(0), names) == len(names)
    is_gene = bool(titles[0] and labels) and labels[0] > 2 and not is_named
    return labels if is_gene or 0 in labels else [0, *labels]
