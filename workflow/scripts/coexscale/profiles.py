"""Time courses of one condition, reduced to what every later stage needs."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

_FLAT_SPREAD = 1e-9
_SORTED_AT_ONCE = 2**13


@dataclass(frozen=True)
class Profiles:
    """Per gene and time: how many values there are, their mean, and their scatter about it.

    `scatter` is a sum of squares. A time without a value has 0 in all three.
    """

    times: np.ndarray
    n_values: np.ndarray
    means: np.ndarray
    scatter: np.ndarray

    @classmethod
    def from_values(
        cls, genes: np.ndarray, times: np.ndarray, values: np.ndarray, size: int
    ) -> "Profiles":
        """Gather single observations; `genes` holds the row number of each, below `size`."""
        distinct = np.unique(times)
        shape = (size, len(distinct))
        cell, values = _in_order(genes * shape[1] + np.searchsorted(distinct, times), values)
        n_values = np.bincount(cell, minlength=shape[0] * shape[1]).astype(float)
        means = np.bincount(cell, values, len(n_values)) / np.maximum(n_values, 1)
        scatter = np.bincount(cell, (values - means[cell]) ** 2, len(n_values))
        return cls(distinct.astype(float), *(a.reshape(shape) for a in (n_values, means, scatter)))

    @classmethod
    def from_matrix(cls, times: np.ndarray, values: np.ndarray) -> "Profiles":
        """Gather a table with genes in rows. Repeated times are replicates and NaN is missing."""
        rows, columns = np.nonzero(~np.isnan(values))
        return cls.from_values(
            rows, np.asarray(times, float)[columns], values[rows, columns], len(values)
        )

    @classmethod
    def from_means(cls, times: np.ndarray, means: np.ndarray) -> "Profiles":
        """Take genes × times of single values, of which missing ones are NaN."""
        return cls(times, np.isfinite(means) * 1.0, np.nan_to_num(means), np.zeros(means.shape))

    def __len__(self) -> int:
        return len(self.n_values)

    def __getitem__(self, rows: np.ndarray | slice | list[int]) -> "Profiles":
        return Profiles(self.times, self.n_values[rows], self.means[rows], self.scatter[rows])

    @property
    def sums(self) -> np.ndarray:
        return self.n_values * self.means

    @property
    def squares(self) -> np.ndarray:
        return self.scatter + self.n_values * self.means**2

    @property
    def is_measured(self) -> np.ndarray:
        return self.n_values.sum(axis=1) > 0

    def varying(self) -> np.ndarray:
        """Which genes change over time at all."""
        seen = self.n_values > 0
        highest = self.means.max(axis=1, where=seen, initial=-np.inf)
        return highest - self.means.min(axis=1, where=seen, initial=np.inf) > _FLAT_SPREAD

    def with_origin(self) -> "Profiles":
        """Put the implied point (time 0, value 0) in front of each log-ratio profile."""
        front = ((0, 0), (1, 0))
        return Profiles(
            np.pad(self.times, (1, 0)),
            np.pad(self.n_values, front, constant_values=1),
            np.pad(self.means, front),
            np.pad(self.scatter, front),
        )

    def centred(self) -> "Profiles":
        level = self.sums.sum(axis=1, keepdims=True) / np.maximum(
            self.n_values.sum(axis=1, keepdims=True), 1
        )
        return replace(self, means=np.where(self.n_values > 0, self.means - level, 0.0))

    def z_scored(self) -> "Profiles":
        """Mean 0 and sample variance 1 over all of a gene's values. A constant gene becomes 0."""
        centred = self.centred()
        spread = np.sqrt(
            centred.squares.sum(axis=1) / np.maximum(self.n_values.sum(axis=1) - 1, 1)
        )[:, None]
        spread[spread < _FLAT_SPREAD / 100] = np.inf
        return replace(centred, means=centred.means / spread, scatter=centred.scatter / spread**2)

    def observed(self) -> np.ndarray:
        """The mean at each time, or NaN."""
        return np.where(self.n_values > 0, self.means, np.nan)

    def filled(self) -> np.ndarray:
        """The mean at each time, with gaps interpolated. A gene with no value at all has 0."""
        return np.nan_to_num(interpolated(self.times, self.observed()), copy=False)

    def shapes(self) -> np.ndarray:
        """Z-scores of the filled means, for the stages that need one value per time."""
        filled = self.filled()
        spread = np.where(self.varying(), filled.std(axis=1, ddof=1), np.inf)
        return (filled - filled.mean(axis=1, keepdims=True)) / spread[:, None]

    def pooled(self, labels: np.ndarray) -> "Profiles":
        """One row per cluster, with its genes as replicates of one another."""
        n_values = sum_by_label(self.n_values, labels)
        means = sum_by_label(self.sums, labels) / np.maximum(n_values, 1)
        spread = self.scatter + self.n_values * (self.means - means[labels]) ** 2
        return Profiles(self.times, n_values, means, sum_by_label(spread, labels))


def _in_order(cells: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sort each cell's values, so that sums do not depend on the order of the replicates.

    They are sorted a few cells at a time, which fit the processor's cache.
    """
    order = np.argsort(cells, kind="stable")
    cells, values = cells[order], values[order]
    for start, stop in pairwise([*np.searchsorted(cells, cells[::_SORTED_AT_ONCE]), len(cells)]):
        order = start + np.argsort(values[start:stop])
        cells[start:stop], values[start:stop] = cells[order], values[order]
    return cells, values


def sum_by_label(rows: np.ndarray, labels: np.ndarray) -> np.ndarray:
    return np.stack([np.bincount(labels, column) for column in rows.T], axis=1)


def interpolated(times: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Gaps filled linearly, and with the nearest value at either end. An empty row stays NaN."""
    filled, seen = values.copy(), np.isfinite(values)
    for gene in np.flatnonzero(seen.any(axis=1) & ~seen.all(axis=1)):
        filled[gene] = np.interp(times, times[seen[gene]], values[gene, seen[gene]])
    return filled


def cluster_means(values: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Each cluster's mean row, with NaN where most of its genes have no value. −1 is no cluster."""
    values, labels = values[labels >= 0], labels[labels >= 0]
    counts = sum_by_label(np.isfinite(values) * 1.0, labels)
    is_enough = 2 * counts >= np.bincount(labels)[:, None]
    return sum_by_label(np.nan_to_num(values), labels) / np.where(is_enough, counts, np.nan)
