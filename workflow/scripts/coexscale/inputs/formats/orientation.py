"""Bringing a table to genes in rows, from samples in rows or from one row per value."""

from collections.abc import Collection
from itertools import chain, islice, zip_longest

from coexscale.inputs.formats import headings
from coexscale.inputs.formats.delimited import Row
from coexscale.inputs.formats.grid import NOTHING_STATED, Grid, Stated, held_grid
from coexscale.inputs.formats.header import ROWS_LOOKED_AT, upright
from coexscale.inputs.formats.layout import Layout, n_found
from coexscale.inputs.formats.long import widened
from coexscale.inputs.formats.numbers import is_text


def find_layout(grid: Grid, names: Collection[str] = (), stated: Stated = NOTHING_STATED) -> Layout:
    """The layout with genes in rows. `names` are headings that the sample sheet expects."""
    layout = upright(grid, names)
    found = layout.n_found(names)
    if grid.about or (names and found == len(names)):
        return layout
    if wide := widened(layout, stated, names):
        return upright(wide, names)
    if names:
        if any(
            n_found([row.cell(column) for row in islice(layout.body(), 10_000)], names) > found
            for column in label_columns(layout, names)
        ):
            return turned(layout, names)
    elif len(layout.header.cells) > max(200, 5 * grid.length):
        return turned(layout)
    return layout


def turned(layout: Layout, names: Collection[str] = ()) -> Layout:
    """The same table read with genes in columns. Columns about the samples become header."""
    top = [] if layout.header.number < 0 else [layout.header, *layout.subheaders]
    top = [row for row in top if row.number >= 0]
    rows = [row.cells for row in chain(top, layout.body()) if row in top or not row.is_comment]
    columns = [Row(n, list(cells)) for n, cells in enumerate(zip_longest(*rows, fillvalue=""), 1)]
    source, labels = layout.grid, set(label_columns(layout, names))
    genes = [column for column in columns if column.number - 1 not in labels]
    grid = held_grid(
        source.name,
        genes if top and genes else columns,
        "column",
        separator=source.separator,
        worksheet=source.worksheet,
    )
    if not (top and genes):
        return upright(grid, names)
    about = [columns[column] for column in sorted(labels) if column < len(columns)]
    header = max(
        about, key=lambda row: (n_found(row.cells, names), len(set(row.cells)), is_text(row.cells))
    )
    others = [row for row in about if row is not header]
    return Layout(grid, header, others, list(islice(grid.rows(), ROWS_LOOKED_AT)))


def label_columns(layout: Layout, names: Collection[str] = ()) -> list[int]:
    """The columns that would describe the samples, if those were in rows."""
    titles, first = layout.header.cells, layout.first_rows[:9]
    found = [
        column
        for column, heading in enumerate(titles)
        if headings.describes_samples(heading, [row.cell(column) for row in first])
        or headings.letters(heading) == "id"
        or is_text([row.cell(column) for row in first])
    ]
    # A first column of numbers is a gene only if the samples are described after the genes.
    is_named = bool(names) and n_found(layout.cells(0), names) == len(names)
    is_gene = bool(titles[0] and found) and found[0] > 2 and not is_named
    return found if is_gene or 0 in found else [0, *found]
