"""The cell means of a study, and its conditions as contrasts of those cells."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from coexscale.genes.means import CellMeans, Contrast
from coexscale.results import schemas
from coexscale.results.tables import Table, positions, read_columns, read_table, where


def means_table(genes: np.ndarray, found: CellMeans) -> pa.Table:
    def lists(rows: np.ndarray) -> pa.Array:
        return pa.LargeListArray.from_arrays(np.arange(len(rows) + 1) * rows[0].size, rows.ravel())

    columns = [
        pa.array(genes, pa.string()),
        *map(lists, (found.means, found.errors, found.loadings)),
    ]
    return pa.table([*columns, pa.array(found.df, pa.float64())], schema=schemas.MEANS)


@dataclass(frozen=True)
class Model:
    """The tables of the linear model, which cover every usable gene."""

    means: Table
    cells: Table
    conditions: Table

    @classmethod
    def of(cls, files: Any) -> "Model":
        return cls(files.means, files.cells, files.conditions)

    @cached_property
    def genes(self) -> np.ndarray:
        return read_columns(self.means, ["gene"])["gene"]

    def estimates(self, genes: np.ndarray | None = None) -> CellMeans:
        table = read_table(self.means)
        means, errors, loadings = (
            table[name].combine_chunks().flatten().to_numpy().reshape(len(table), -1)
            for name in ("means", "errors", "loadings")
        )
        found = CellMeans(means, errors, loadings.reshape(*means.shape, -1), table["df"].to_numpy())
        return found if genes is None else found[positions(self.genes, genes)]

    def role(self, role: str) -> str | None:
        return next(iter(where(read_columns(self.conditions), role=role)["condition"]), None)

    @cached_property
    def courses(self) -> dict[str, Contrast]:
        """Every condition on its own, the control included."""
        cells, described, courses = read_columns(self.cells), read_columns(self.conditions), {}
        for name, implied_zero in zip(
            described["condition"], described["implied_zero"], strict=True
        ):
            own = where(cells, condition=name)
            baseline = int(own["baseline"].argmax()) if own["baseline"].any() else None
            courses[name] = Contrast(own["time"], own["cell"], None, baseline, bool(implied_zero))
        return courses

    @cached_property
    def responses(self) -> dict[str, Contrast]:
        """The conditions that are clustered: against the control, if there is one."""
        control, courses = self.role("control"), self.courses
        if control is None:
            return courses
        return {
            name: own.against(courses[control]) for name, own in courses.items() if name != control
        }
