"""Finding the header, ids and samples of an expression table, whichever way it is turned."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, zip_longest

from coexscale.errors import InputError
from coexscale.inputs.formats import headings
from coexscale.inputs.formats.delimited import Row
from coexscale.inputs.formats.grid import Grid, held_grid
from coexscale.inputs.formats.numbers import is_missing, is_number
from coexscale.inputs.messages import choices

_ROWS_LOOKED_AT = 400
_COLUMNS_LOOKED_AT = 100


@dataclass(frozen=True)
class Layout:
    """`subheaders` are further rows about the samples, such as Mfuzz's TIME or PCL's EWEIGHT."""

    grid: Grid
    header: Row
    subheaders: list[Row]
    first_rows: list[Row]

    def body(self) -> Iterator[Row]:
        return (row for row in self.grid.rows() if row.number >= self.first_rows[0].number)

    def cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.first_rows if not row.is_comment]

    def columns_named(self, name: str) -> list[int]:
        """Exact matches if there are any, else those that differ only as re-saving does."""
        for form in (str, headings.comparable):
            wanted = form(name)
            if found := [i for i, cell in enumerate(self.header.cells) if form(cell) == wanted]:
                return found
        return []

    def n_found(self, names: Collection[str]) -> int:
        return _n_found(self.header.cells, names)

    def sample_columns(self, id_column: int) -> list[int]:
        """The columns that `position` counts."""
        return [
            column
            for column, heading in enumerate(self.header.cells)
            if column != id_column
            and not headings.is_annotation(heading)
            and not _is_text(cells := self.cells(column))
            and (heading or (any(cells) and not _is_counter(cells)))
        ]

    def id_column(self, named: str = "", samples: Collection[int] = ()) -> int:
        if named:
            if not (found := self.columns_named(named)):
                raise InputError(
                    f"{self.grid.name} has no id column `{named}`. "
                    + choices(named, self.header.cells)
                )
            return found[0]
        ranks = {
            column: rank
            for column in range(len(self.header.cells))
            if column not in samples and (rank := self._id_rank(column))
        }
        if not ranks:
            raise InputError(
                f"{self.grid.name} has no column of gene ids. "
                "Add one, or name it under `id_column` in the sample sheet."
            )
        return max(ranks, key=ranks.__getitem__)

    def symbol_column(self, id_column: int) -> int | None:
        named = [
            column
            for column, heading in enumerate(self.header.cells)
            if column != id_column and headings.is_symbol(heading) and _is_terse(self.cells(column))
        ]
        return max(named, key=lambda i: "symbol" in self.header.cells[i].lower(), default=None)

    def _id_rank(self, column: int) -> tuple[bool, bool, int, bool] | None:
        heading, cells = self.header.cells[column], self.cells(column)
        filled = [cell for cell in cells if cell]
        whole_numbers = column == 0 and all(cell.isdigit() for cell in filled[:20])
        if not filled or not (headings.names_genes(heading) or _is_text(cells) or whole_numbers):
            return None
        # In SGD's PCL files NAME is unique and YORF is not. In others NAME is a description.
        is_pcl = "GWEIGHT" in map(str.upper, self.header.cells)
        if is_pcl and heading.upper() == "NAME" and _is_terse(cells) and all(cells):
            by_heading = 4
        elif headings.is_id(heading):
            by_heading = 3
        elif column == 0 and not headings.is_annotation(heading):
            by_heading = 2
        else:
            by_heading = int(headings.is_symbol(heading))
        usable = by_heading > 2 or (_is_terse(cells) and len(set(filled)) > len(cells) / 2)
        return usable, not _is_counter(cells), by_heading, "id" in heading.lower()


def find_layout(grid: Grid, names: Collection[str] = ()) -> Layout:
    """The layout with genes in rows. `names` are headings that the sample sheet expects."""
    upright = _upright(grid, names)
    if names:
        found = upright.n_found(names)
        if found < len(names) and any(
            _n_found([row.cell(column) for row in islice(upright.body(), 10_000)], names) > found
            for column in _label_columns(upright)
        ):
            return turned(upright, names)
    elif len(upright.header.cells) > max(200, 5 * grid.length):
        return turned(upright)
    return upright


def turned(layout: Layout, names: Collection[str] = ()) -> Layout:
    """The same table read with genes in columns."""
    top = [] if layout.header.number < 0 else [layout.header, *layout.subheaders]
    rows = [row.cells for row in chain(top, layout.body()) if row in top or not row.is_comment]
    columns = [Row(n, list(cells)) for n, cells in enumerate(zip_longest(*rows, fillvalue=""), 1)]
    source = layout.grid
    grid = held_grid(
        source.name, columns, "column", separator=source.separator, worksheet=source.worksheet
    )
    return _upright(grid, names)


def _upright(grid: Grid, names: Collection[str]) -> Layout:
    rows = list(islice(grid.rows(), _ROWS_LOOKED_AT))
    with_numbers = (r for r in grid.rows() if not r.is_comment and any(map(is_number, r.cells[1:])))
    lower = list(islice(with_numbers, _ROWS_LOOKED_AT))
    lower = lower[len(lower) // 2 :]
    width = max((len(row.cells) for row in lower), default=0)
    step = max(1, width // _COLUMNS_LOOKED_AT)
    numeric = [c for c in range(1, width, step) if _is_numeric([row.cell(c) for row in lower])]
    if not numeric:
        raise InputError(
            f"{grid.name} has no columns of numbers. It should have a header, "
            "a column of gene ids and a column for each sample."
        )
    candidates: list[Row] = []
    start = 0
    for index, row in enumerate(rows):
        cells = [row.cell(column) for column in numeric]
        named = _n_found(row.cells, names) > len(names) / 2
        is_full = sum(map(bool, cells)) >= max(1, 0.8 * len(cells) - (len(cells) > 2))
        if _is_text(cells):
            if is_full or named:
                candidates.append(row)
                start = index + 1
        elif row.is_comment and not headings.names_genes(row.cells[0]):
            continue
        elif is_full and _heads_numbers(row, cells, named, bool(candidates)):
            candidates.append(row)
            start = index + 1
        elif candidates or (is_full and sum(map(is_number, cells)) > len(cells) / 2):
            start = start if candidates else index
            break
    if not rows[start:]:
        raise InputError(f"{grid.name} has no rows of numbers below its header. Check the file.")
    header = max(
        candidates,
        key=lambda row: (_n_found(row.cells, names), not row.is_comment, len(set(row.cells))),
        default=Row(-1, [""] * width),
    )
    others = [row for row in candidates if row is not header and not row.is_comment]
    return _with_row_names(Layout(grid, header, others, rows[start:]))


def _heads_numbers(row: Row, cells: Sequence[str], named: bool, below_header: bool) -> bool:
    """Whether a row of numbers is a header, most often of times, rather than a gene."""
    label = next((cell for cell in row.cells if cell and not is_number(cell)), "")
    if headings.describes_samples(label) or headings.names_genes(label):
        return True
    if below_header:
        return False
    if named or not row.cells[0]:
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


def _label_columns(layout: Layout) -> list[int]:
    return [
        column
        for column, heading in enumerate(layout.header.cells)
        if column == 0 or headings.describes_samples(heading) or _is_text(layout.cells(column)[:9])
    ]


def _n_found(cells: Sequence[str], names: Collection[str]) -> int:
    if not names:
        return 0
    present = set(map(headings.comparable, cells))
    return sum(headings.comparable(name) in present for name in names)


def _is_text(cells: Sequence[str]) -> bool:
    numbers = [is_number(cell) for cell in cells if not is_missing(cell)]
    return sum(numbers) < len(numbers) / 2


def _is_numeric(cells: Sequence[str]) -> bool:
    return any(map(is_number, cells)) and not _is_text(cells)


def _is_terse(cells: Sequence[str]) -> bool:
    return sum(" " in cell for cell in cells) < len(cells) / 2


def _is_counter(cells: list[str]) -> bool:
    return any(cells == [str(start + i) for i in range(len(cells))] for start in (0, 1))
