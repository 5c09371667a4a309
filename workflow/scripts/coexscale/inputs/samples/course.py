"""The samples as one matrix, and each condition's way through it.

No shuffle of the inputs changes their order.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coexscale.errors import InputError
from coexscale.inputs.formats.times import common_unit
from coexscale.inputs.samples.measured import Measured
from coexscale.inputs.samples.values import observed_mean


@dataclass(frozen=True)
class Course:
    """One condition's samples by time. `columns` says where they stand in the study's matrix."""

    condition: str
    unit: str  # of `times`: minutes, or none
    typed_unit: str
    files: list[str]
    labels: list[str]
    times: np.ndarray
    columns: np.ndarray
    present: np.ndarray  # the genes that its tables have

    @property
    def replicates(self) -> np.ndarray:
        return np.arange(len(self.times)) - np.searchsorted(self.times, self.times)

    @property
    def baseline(self) -> float:
        return 0.0 if 0 in self.times else self.times[0]

    def means(self, values: np.ndarray) -> np.ndarray:
        """Genes × distinct times."""
        return np.column_stack(
            [observed_mean(values[:, self.columns[self.times == t]]) for t in np.unique(self.times)]
        )


def gather(
    measured: Sequence[Measured], genes: np.ndarray, typed_unit: str
) -> tuple[np.ndarray, list[Measured], list[Course]]:
    """Genes × samples, those samples, and the courses. One that serves several counts once."""
    rows = {gene: row for row, gene in enumerate(genes)}
    tables = {id(item.table): item.table for item in measured}
    places = {key: np.array([rows[gene] for gene in table.genes]) for key, table in tables.items()}
    distinct: dict[tuple[int, int], Measured] = {}
    groups = defaultdict(list)
    for item in sorted(measured, key=_place):
        distinct.setdefault((id(item.table), item.column), item)
        groups[item.sample.condition].append(item)
    column_of = {key: column for column, key in enumerate(distinct)}
    values = np.full((len(genes), len(distinct)), np.nan)
    for column, item in enumerate(distinct.values()):
        values[places[id(item.table)], column] = item.values
    courses = []
    for condition, items in groups.items():
        present = np.zeros(len(genes), bool)
        for key in {id(item.table) for item in items}:
            present[places[key]] = True
        course = Course(
            condition,
            common_unit([item.sample.time for item in items]),
            typed_unit if any(item.sample.time.has_unit for item in items) else "",
            [item.sample.file for item in items],
            [item.label for item in items],
            np.array([item.sample.time.value for item in items]),
            np.array([column_of[id(item.table), item.column] for item in items]),
            present,
        )
        courses.append(course)
    return values, list(distinct.values()), courses


def find_cells(courses: Sequence[Course], n_samples: int) -> np.ndarray:
    """Each sample's set of replicates, numbered from 0. Sets that share a sample are one."""
    cells = np.arange(n_samples)
    for course in courses:
        for time in np.unique(course.times):
            joined = cells[course.columns[course.times == time]]
            cells[np.isin(cells, joined)] = joined.min()
    for course in courses:
        if len(set(cells[course.columns])) < len(set(course.times)):
            raise InputError(
                f"Samples of `{course.condition}` at different times are replicates of each other "
                "in another condition. Give a sample the same time wherever the sheet lists it."
            )
    return np.unique(cells, return_inverse=True)[1]


def _place(item: Measured) -> tuple:
    sample = item.sample
    return sample.condition, sample.time.value, sample.file, item.label, item.values.tobytes()
