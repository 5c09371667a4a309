"""Sorting the files given to `init` into expression tables and tables of samples."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from coexscale.errors import InputError
from coexscale.inputs.drafting.account import Account, Answers
from coexscale.inputs.drafting.columns import choose_columns
from coexscale.inputs.drafting.sample_tables import SampleTable, as_sample_table
from coexscale.inputs.formats import headings
from coexscale.inputs.formats.grid import Grid, read_grids
from coexscale.inputs.formats.layout import Layout
from coexscale.inputs.formats.matrix import refuse_single_cells
from coexscale.inputs.formats.orientation import find_layout, label_columns, turned
from coexscale.inputs.formats.quantities import quantity_in
from coexscale.inputs.formats.table import Table, read_table
from coexscale.inputs.formats.unpack import read_source
from coexscale.inputs.messages import Notes, Problems, some
from coexscale.inputs.samples.labels import read_labels
from coexscale.inputs.samples.sheet import FEWEST_TIMES
from coexscale.inputs.sources import Source

_SUFFIXES = re.compile(
    r"(\.(gz|bz2|xz|zip|txt|[tc]sv|tab|pcl|soft|xls[xmb]?|ods|parquet|h5ad|rds|rda|rdata|sf"
    r"|genes|isoforms|results|out|htseq|featurecounts)|[._]?ReadsPerGene)+$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Expression:
    """`columns` maps each sample's column to its heading without the `quantity`."""

    path: Path
    layout: Layout
    id_column: int
    columns: dict[int, str]
    quantity: str
    table: Table
    account: Account

    @property
    def stem(self) -> str:
        return _SUFFIXES.sub("", self.path.name)

    @cached_property
    def positions(self) -> dict[int, int]:
        return {c: n for n, c in enumerate(self.layout.sample_columns(self.id_column), 1)}

    @cached_property
    def labels(self) -> list[str]:
        return [self.layout.header.cell(column) for column in self.columns]

    @cached_property
    def aliases(self) -> list[list[str]]:
        """All that a table of samples may call each sample."""
        file = [self.path.name, self.stem, self.path.absolute().parent.name, self.path.as_posix()]
        return [
            [*filter(None, (label, title)), *(file if len(self.columns) == 1 else ())]
            for label, title in zip(self.labels, self.columns.values(), strict=True)
        ]

    @property
    def tells_times(self) -> bool:
        rows = [[row.cell(column) for column in self.columns] for row in self.layout.subheaders]
        return any(map(_tell_times, [list(self.columns.values()), *rows]))


def read_files(
    paths: Sequence[Path], answers: Answers, account: Account
) -> tuple[list[Expression], list[SampleTable]]:
    problems = Problems()
    grids: list[tuple[Path, Grid]] = []
    for path in dict.fromkeys(paths):
        with problems.gathering():
            content = read_source(Source("the command line", path.as_posix()))
            grids += [(path, grid) for grid in read_grids(content, account.notes)]
    problems.raise_any()
    described = {grid.name: table for _, grid in grids if (table := as_sample_table(grid))}
    found, failures = {}, {}
    for path, grid in grids:
        others = [table for name, table in described.items() if name != grid.name]
        try:
            found[grid.name] = _expression(path, grid, others, answers.id)
        except InputError as error:
            failures[grid.name] = error
    for path in paths:
        own = [table for table in found.values() if table.path == path]
        kept = {table.layout.grid.name for table in _among_worksheets(own, described)}
        found = {name: t for name, t in found.items() if t.path != path or name in kept}
    about_samples = {
        grid.name
        for _, grid in grids
        if grid.name in described and _is_about_samples(grid, described[grid.name], found)
    }
    tables = []
    for path in dict.fromkeys(paths):
        names = [g.name for p, g in grids if p == path and g.name not in about_samples]
        own = [found[name] for name in names if name in found]
        skipped = [name for name in names if name not in {t.layout.grid.name for t in own}]
        if not own:
            problems.extend(
                p for name in skipped if name in failures for p in failures[name].problems
            )
        elif skipped:
            account.notes.warn(
                f"No time course found in {some((Path(name).name for name in skipped), 20)}."
            )
            for name in skipped:
                if "is not a number" in str(failures.get(name)):
                    account.notes.warn(str(failures[name]))
        tables += own
    problems.raise_any()
    if not tables:
        raise InputError(f"{some(about_samples)} only describes samples. Add the expression table.")
    tables = _of_one_quantity(tables, account)
    used = about_samples | {t.layout.grid.name for t in tables if t.layout.grid.geo_preamble}
    return tables, [table for name, table in described.items() if name in used]


def distinct_names(tables: Sequence[Expression]) -> list[str]:
    """Worksheets, file names or folders, whichever tell the tables apart."""
    folders = [table.path.absolute().parent for table in tables]
    shared = os.path.commonpath(folders)
    parts = [
        [table.layout.grid.worksheet for table in tables],
        [quantity_in(table.stem).rest or table.stem for table in tables],
        ["_".join(folder.relative_to(shared).parts) for folder in folders],
    ]
    for names in parts:
        if all(names) and len(set(names)) == len(tables):
            return names
    return ["_".join(filter(None, own[::-1])) for own in zip(*parts, strict=True)]


def _expression(path: Path, grid: Grid, others: Sequence[SampleTable], id_: str) -> Expression:
    layout = find_layout(grid, id_heading=id_)
    if layout.grid is grid and not grid.about and _has_samples_in_rows(layout, others):
        with suppress(InputError):
            layout = turned(layout)
    refuse_single_cells(grid.name, layout.header.cells)
    is_turned = layout.grid.row_word == "column"
    account = Account()
    try:
        id_column = layout.id_column("" if is_turned else id_)
    except InputError as error:
        raise InputError(f"{error} For `init`, name it with --id.") from None
    columns, quantity = choose_columns(layout, id_column, account)
    if not columns:
        raise InputError(f"{grid.name} has no samples. It needs a column of numbers for each.")
    table = read_table(layout, id_column, list(columns), Notes())
    quantity = quantity or layout.grid.quantity
    return Expression(path, layout, id_column, columns, quantity, table, account)


def _has_samples_in_rows(layout: Layout, others: Sequence[SampleTable]) -> bool:
    titles = layout.header.cells
    if layout.header.number < 0 or len(titles) <= FEWEST_TIMES or layout.grid.length > 5000:
        return False
    labels = label_columns(layout)
    measured = [title for column, title in enumerate(titles) if column not in labels]
    if not measured or _tell_times(measured):
        return False
    if any(other.rows_for([[title] for title in measured]) for other in others):
        return False
    if any(
        headings.names_genes(titles[c]) and titles[c].lower() not in ("id", "name") for c in labels
    ):
        return False
    firsts = layout.cells(0)
    return (
        any(headings.describes_samples(titles[column]) for column in labels)
        or any(other.is_plain and other.rows_for([[cell] for cell in firsts]) for other in others)
        or (any(r.time and not r.is_bare for r in read_labels(firsts)[-1:]) and _all_timed(firsts))
    )


def _all_timed(labels: Sequence[str]) -> bool:
    return all(reading.time for reading in read_labels(labels))


def _tell_times(labels: Sequence[str]) -> bool:
    return len({reading.time for reading in read_labels(labels)} - {""}) >= FEWEST_TIMES


def _is_about_samples(grid: Grid, table: SampleTable, found: dict[str, Expression]) -> bool:
    others = [own for name, own in found.items() if name != grid.name]
    if grid.geo_preamble:
        return grid.length < 2 and bool(others)
    own = found.get(grid.name)
    if table.is_plain:
        return bool(others) or not own
    # Two tables with samples in rows name each other's samples. The one with fewer genes describes.
    larger = [o for o in others if not own or o.table.values.size > 3 * own.table.values.size]
    return bool(larger and table.rows_for([names for o in larger for names in o.aliases]))


def _among_worksheets(
    tables: list[Expression], described: dict[str, SampleTable]
) -> list[Expression]:
    """In a workbook, worksheets without times are most likely not time courses."""
    timed = [table for table in tables if table.tells_times]
    named = [
        table
        for table in tables
        if any(own.is_plain and own.rows_for(table.aliases) for own in described.values())
    ]
    return timed or named or tables if len(tables) > 1 else tables


def _of_one_quantity(tables: list[Expression], account: Account) -> list[Expression]:
    """Tables called `counts` and `TPM` with the same headings hold the same samples twice."""
    named = [quantity_in(table.layout.grid.worksheet or table.stem) for table in tables]
    kept = []
    for table, own in zip(tables, named, strict=True):
        if any(
            other.labels == table.labels and rival.rank < own.rank and rival.name and own.name
            for other, rival in zip(tables, named, strict=True)
        ):
            account.say(f"{table.layout.grid.name} is left out: another table has its samples")
        else:
            kept.append(replace(table, quantity=table.quantity or own.name))
    return kept
