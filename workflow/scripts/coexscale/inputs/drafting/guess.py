"""Guessing the samples, times, conditions and kind of values of expression tables."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from coexscale.errors import InputError
from coexscale.inputs.drafting.design import Design, as_design
from coexscale.inputs.drafting.readings import assign_conditions, best_readings, filled_columns
from coexscale.inputs.formats.grid import Grid, read_grids
from coexscale.inputs.formats.layout import Layout, find_layout, turned
from coexscale.inputs.formats.table import read_table
from coexscale.inputs.formats.unpack import read_source
from coexscale.inputs.messages import Notes, Problems, some
from coexscale.inputs.samples.values import guess_kind
from coexscale.inputs.sources import Source

_SUFFIXES = re.compile(r"(\.(gz|bz2|xz|zip|txt|[tc]sv|tab|pcl|soft|xls[xmb]?|ods|parquet))+$", re.I)


@dataclass(frozen=True)
class DraftSample:
    condition: str
    column: str
    time: str
    position: int | None
    description: str


@dataclass(frozen=True)
class DraftTable:
    path: Path
    layout: Layout
    samples: list[DraftSample]
    n_genes: int
    id_heading: str
    times_from: str
    kind: str
    evidence: str

    @property
    def short_name(self) -> str:
        return self.layout.grid.worksheet or _SUFFIXES.sub("", self.path.name)

    @property
    def has_times(self) -> bool:
        return any(sample.time for sample in self.samples)


def guess_tables(paths: Sequence[Path], notes: Notes) -> list[DraftTable]:
    """A draft for each table or worksheet. Tables of samples among them lend their times."""
    problems = Problems()
    files = {}
    for path in paths:
        with problems.gathering():
            source = Source("the command line", path.as_posix())
            files[path] = read_grids(read_source(source), notes)
    designs = [d for grids in files.values() for grid in grids if (d := as_design(grid))]
    tables: list[DraftTable] = []
    failures: dict[str, InputError] = {}
    for path, grids in files.items():
        for grid in grids:
            try:
                tables.append(
                    _guess(path, grid, [d for d in designs if d.name != grid.name], notes)
                )
            except InputError as error:
                failures[grid.name] = error
    lenders = {table.times_from for table in tables}
    kept = []
    for path, grids in files.items():
        names = {grid.name for grid in grids} - lenders
        own = [table for table in tables if table.layout.grid.name in names]
        # In a workbook, worksheets without times are most likely not time courses.
        own = [table for table in own if table.has_times] or own
        others = sorted(names - {table.layout.grid.name for table in own})
        if not own:
            problems.extend(problem for name in others for problem in failures[name].problems)
        elif others:
            skipped = (grid.worksheet for grid in grids if grid.name in others)
            notes.warn(f"{path}: no time course found in the worksheets {some(skipped, 20)}.")
            for name in failures.keys() & others:
                if "is not a number" in str(failures[name]):
                    notes.warn(str(failures[name]))
        kept += own
    problems.raise_any()
    return _with_distinct_conditions(kept)


def _guess(path: Path, grid: Grid, designs: Sequence[Design], notes: Notes) -> DraftTable:
    layout = find_layout(grid)
    # Genes are in columns if there are more of them than rows, and only the rows tell times.
    width = len(layout.header.cells)
    if len(list(islice(layout.body(), width))) < width and not best_readings(layout, designs)[1]:
        with suppress(InputError):
            if best_readings(sideways := turned(layout), designs)[1]:
                layout = sideways
    id_column, columns = layout.id_column(), filled_columns(layout)
    if not columns:
        raise InputError(f"{grid.name} has no samples. It needs a column of numbers for each.")
    table = read_table(layout, id_column, columns, notes)
    kind, evidence = guess_kind(table.values)
    if kind == "intensity" and "count" in path.name.lower() and np.nanmin(table.values) >= 0:
        kind, evidence = "counts", f"{evidence}, and the file's name says counts"
    readings, times_from, descriptions = best_readings(layout, designs)
    conditions = assign_conditions(readings)
    if conditions is None and len({r.rest for r in readings if r.time}) > 1:
        notes.warn(
            f"{grid.name}: its samples differ in more than time, but do not form separate "
            "time courses. They are drafted as one condition: check that."
        )
    labels = [layout.header.cell(column) for column in columns]
    positions = {c: n for n, c in enumerate(layout.sample_columns(id_column), 1)}
    samples = [
        DraftSample(
            condition,
            label,
            re.sub(r"\bminutes?\b", "min", readings[i].time),
            positions[columns[i]] if not label or labels.count(label) > 1 else None,
            descriptions[i] if descriptions[i] != label else "",
        )
        for i, label in enumerate(labels)
        for condition in (conditions[i] if conditions else [""])
    ]
    heading = layout.header.cell(id_column)
    n_genes = len(set(table.genes))
    return DraftTable(path, layout, samples, n_genes, heading, times_from, kind, evidence)


def _with_distinct_conditions(tables: list[DraftTable]) -> list[DraftTable]:
    """Name conditions after their table where the headings give no name or the same name twice."""
    uses = Counter(name for table in tables for name in {s.condition for s in table.samples})
    homes = Counter(table.short_name for table in tables)

    def renamed(table: DraftTable, name: str) -> str:
        home = table.short_name
        if homes[home] > 1:
            home = f"{_SUFFIXES.sub('', table.path.as_posix())}_{table.layout.grid.worksheet}"
        return name if name and uses[name] == 1 else f"{home.strip('_')}_{name}".strip("_")

    return [
        replace(t, samples=[replace(s, condition=renamed(t, s.condition)) for s in t.samples])
        for t in tables
    ]
