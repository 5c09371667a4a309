"""Expression tables as profiles."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coexscale.profiles import Profiles
from coexscale.results.tables import Table, distinct, read_columns, row_groups, where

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
        per_gene = ("genes", "profiles", "status", "rank")
        return replace(self, **{name: getattr(self, name)[rows] for name in per_gene})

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
    """The tables of the chosen genes."""

    expression: Table
    status: Table
    signal: Table

    @cached_property
    def genes(self) -> np.ndarray:
        return distinct(self.status, "gene")

    def condition(self, name: str) -> Condition:
        status = read_columns(pa.concat_tables(row_groups(self.status, name)))
        (has_signal,) = where(read_columns(self.signal), condition=name)["has_signal"].tolist()
        profiles = read_profiles(self.expression, name, self.genes)
        return Condition(name, self.genes, profiles, status["status"], status["rank"], has_signal)

    def conditions(self) -> dict[str, Condition]:
        return {name: self.condition(name) for name in distinct(self.signal, "condition")}
