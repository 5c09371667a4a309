"""Finding the rows that head a table with genes in rows."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import accumulate, islice

from coexscale.errors import InputError
from coexscale.inputs.formats import headings
from coexscale.inputs.formats.delimited import Row
from coexscale.inputs.formats.grid import Grid
from coexscale.inputs.formats.layout import Layout, n_present
from coexscale.inputs.formats.numbers import is_number, is_numeric, is_text

ROWS_LOOKED_AT = 400

_COLUMNS_LOOKED_AT = 100


def upright_layout(grid: Grid, names: Collection[str]) -> Layout:
    """Find the header and the first rows of values, taking the rows to be genes."""
    if grid.geo_preamble and grid.length < 2:
        raise InputError(
            f"{grid.name} holds no values, as is usual for sequencing series. Use the count table "
            "among the series' supplementary files, and give both files to `coexscale init`."
        )
    rows = list(islice(grid.rows(), ROWS_LOOKED_AT))
    if grid.about and rows[1:]:
        return Layout(grid, rows[0], grid.about, rows[1:])
    width, numeric = _numeric_columns(grid, 1)
    if not numeric:  # a long table may begin with its values
        width, numeric = _numeric_columns(grid, 0)
        numeric = numeric if width > 2 else []
    if not numeric:
        raise InputError(
            f"{grid.name} has no columns of numbers. It should have a header, "
            "a column of gene ids and a column for each sample."
        )
    candidates: list[Row] = []
    start = 0
    for index, row in enumerate(rows):
        cells = [row.cell(column) for column in numeric]
        named = n_present(row.cells, names) > len(names) / 2
        is_full = sum(map(bool, cells)) >= max(1, 0.8 * len(cells) - (len(cells) > 2))
        if grid.columns and not index:
            candidates.append(row)
        elif is_text(cells):
            if is_full or named:
                candidates.append(row)
        elif row.is_comment and not headings.names_genes(row.cells[0]):
            continue
        elif is_full and _heads_numbers(row, cells, named, bool(candidates)):
            candidates.append(row)
        elif candidates or (is_full and sum(map(is_number, cells)) > len(cells) / 2):
            start = index
            break
    start = rows.index(candidates[-1]) + 1 if candidates else start
    if not rows[start:]:
        raise InputError(f"{grid.name} has no rows of numbers below its header. Check the file.")
    header = max(
        candidates,
        key=lambda row: (n_present(row.cells, names), not row.is_comment, len(set(row.cells))),
        default=Row(-1, [""] * width),
    )
    others = [row for row in candidates if row is not header and not row.is_comment]
    others += _spanning([row for row in rows[:start] if row not in candidates], numeric, width)
    return _with_row_names(Layout(grid, header, others, rows[start:]))


def _numeric_columns(grid: Grid, first: int) -> tuple[int, list[int]]:
    """Return the table's width, and some of its columns of numbers from `first` on."""
    rows = (r for r in grid.rows() if not r.is_comment and any(map(is_number, r.cells[first:])))
    lower = list(islice(rows, ROWS_LOOKED_AT))
    lower = lower[len(lower) // 2 :]
    width = max((len(row.cells) for row in lower), default=0)
    columns = range(first, width, max(1, width // _COLUMNS_LOOKED_AT))
    return width, [c for c in columns if is_numeric([row.cell(c) for row in lower])]


def _heads_numbers(row: Row, cells: Sequence[str], named: bool, below_header: bool) -> bool:
    """Whether a row of numbers is a header, most often of times, rather than a gene."""
    label = next((cell for cell in row.cells if cell and not is_number(cell)), "")
    if headings.is_summary(label):
        return False
    if headings.describes_samples(label, cells) or headings.names_genes(label):
        return True
    if below_header:
        return False
    if named or not row.cells[0] or any(is_text([cell]) for cell in cells):
        return True
    times = [float(cell) for cell in cells if cell.replace(".", "", 1).isdecimal()]
    return len(times) == sum(map(bool, cells)) and len(set(times)) > 2 and times == sorted(times)


def _with_row_names(layout: Layout) -> Layout:
    """R leaves the heading above its row names out, which shifts the others one to the left."""
    cells = layout.header.cells
    length = max((i + 1 for i, cell in enumerate(cells) if cell), default=0)
    beyond = layout.cells(length)
    if cells[0] and not headings.is_id(cells[0]) and sum(map(bool, beyond)) > len(beyond) / 2:
        return replace(layout, header=Row(layout.header.number, ["", *cells[:length]]))
    return layout


def _spanning(rows: Sequence[Row], numeric: Sequence[int], width: int) -> list[Row]:
    """Return the header rows of merged cells, with each cell repeated over its columns."""
    return [
        Row(-1, list(accumulate(map(row.cell, range(width)), _or_last)))
        for row in rows
        if not row.is_comment and sum(bool(row.cell(column)) for column in numeric) > 1
    ]


def _or_last(last: str, cell: str) -> str:
    return cell or last
