"""Expression tables as profiles."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coexscale.profiles import Profiles
from coexscale.results.tables import Table, distinct, read_columns, read_rows, row_groups

# A chosen gene's status in one condition.
CLUSTERED = "clustered"
NO_CHANGE = "no change"
NOT_MEASURED = "not measured"
TOO_FEW = "too few others change"
TWO_TIMES = "only two times"

STRONGEST_GENES = 2000


@dataclass(frozen=True)
class Condition:
    """The chosen genes in one condition, sorted by id. `rank` is 0 for the strongest there."""

    name: str
    genes: np.ndarray
    profiles: Profiles
    status: np.ndarray
    rank: np.ndarray
    has_signal: bool

    def __getitem__(self, rows: np.ndarray) -> "Condition":
        return Condition(
            self.name,
            self.genes[rows],
            self.profiles[rows],
            self.status[rows],
            self.rank[rows],
            self.has_signal,
        )

    @property
    def is_clustered(self) -> np.ndarray:
        return self.status == CLUSTERED

    @property
    def is_linked(self) -> np.ndarray:
        """Which genes are in the network. A clustered gene that is flat has no shape to compare."""
        return self.is_clustered & self.profiles.varying()

    def clustered(self) -> "Condition":
        return self[self.is_clustered]

    def linked(self) -> "Condition":
        return self[self.is_linked]

    def within(self, limit: int) -> "Condition":
        """The clustered genes, or the strongest of them if there are more than `limit`."""
        if self.is_clustered.sum() <= limit:
            return self.clustered()
        linked = self.linked()
        return linked[np.sort(np.argsort(linked.rank)[: min(limit, STRONGEST_GENES)])]


def read_profiles(expression: Table, name: str, genes: np.ndarray) -> Profiles:
    """A row for each of `genes`, which must include all of the table's."""
    ids = pa.array(genes, pa.string())
    groups = (
        (pc.index_in(rows["gene"], ids), rows["time"], rows["value"])
        for rows in row_groups(expression, name)
    )
    numbers, times, values = (np.concatenate(column) for column in zip(*groups, strict=True))
    return Profiles.from_values(numbers, times, values, len(genes))


@dataclass(frozen=True)
class Selection:
    """The tables of the chosen genes. A run in format 1 has only `expression`."""

    expression: Table
    status: Table | None = None
    signal: Table | None = None

    @classmethod
    def of(cls, files: Any) -> "Selection":
        return cls(files.expression, files.status, files.signal)

    @cached_property
    def genes(self) -> np.ndarray:
        return distinct(self.expression if self.status is None else self.status, "gene")

    def condition(self, name: str) -> Condition:
        genes, profiles = self.genes, read_profiles(self.expression, name, self.genes)
        if self.status is None:
            return Condition(
                name, genes, profiles, np.full(len(genes), CLUSTERED), np.arange(len(genes)), True
            )
        status, signal = (
            read_columns(read_rows(table, name)) for table in (self.status, self.signal)
        )
        return Condition(
            name, genes, profiles, status["status"], status["rank"], bool(signal["has_signal"][0])
        )

    def conditions(self) -> dict[str, Condition]:
        names = distinct(self.expression if self.signal is None else self.signal, "condition")
        return {name: self.condition(name) for name in names}
