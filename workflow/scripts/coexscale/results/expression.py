"""Expression tables as profiles."""

from dataclasses import dataclass

import numpy as np

from coexscale.profiles import Profiles
from coexscale.results.tables import Table, distinct, read_rows


@dataclass(frozen=True)
class Condition:
    """The profiles of one condition, with genes sorted by id."""

    genes: np.ndarray
    profiles: Profiles

    def varying(self) -> "Condition":
        """Without the genes that are flat here, which have no shape to compare."""
        kept = self.profiles.varying()
        return Condition(self.genes[kept], self.profiles[kept])


def as_condition(genes: np.ndarray, times: np.ndarray, values: np.ndarray) -> Condition:
    """From long columns in which each gene's rows stand together, in the order of the ids."""
    is_first = np.r_[True, genes[1:] != genes[:-1]]
    return Condition(genes[is_first], Profiles.from_values(np.cumsum(is_first) - 1, times, values))


def read_condition(expression: Table, name: str) -> Condition:
    rows = read_rows(expression, name)
    return as_condition(*(rows[column].to_numpy() for column in ("gene", "time", "value")))


def read_conditions(expression: Table) -> dict[str, Condition]:
    return {name: read_condition(expression, name) for name in distinct(expression, "condition")}
