"""Each gene's mean in every cell, and how far those means may be off."""

from dataclasses import dataclass, fields

import numpy as np


@dataclass(frozen=True)
class CellMeans:
    """Genes × cells. A gene's covariance is diag(`errors`²) + L·Lᵀ, with L its `loadings`.

    `df` is that of its moderated variance. A study without replicates has NaN errors.
    """

    means: np.ndarray
    errors: np.ndarray
    loadings: np.ndarray
    df: np.ndarray

    def __getitem__(self, genes: np.ndarray) -> "CellMeans":
        return CellMeans(*(getattr(self, field.name)[genes] for field in fields(self)))

    @property
    def has_errors(self) -> bool:
        return bool(self.df.any())

    def draw_errors(self, generator: np.random.Generator) -> np.ndarray:
        genes, _, size = self.loadings.shape
        shared = self.loadings @ generator.standard_normal((genes, size, 1))
        return self.errors * generator.standard_normal(self.errors.shape) + shared[:, :, 0]


@dataclass(frozen=True)
class Contrast:
    """A time course in terms of cells: at each of `times`, one cell less another, or less none."""

    times: np.ndarray
    cells: np.ndarray
    less: np.ndarray | None = None
    baseline: int | None = None  # the time that changes are measured from; none for log ratios
    starts_at_zero: bool = False  # log ratios that imply the point (0, 0)

    def of(self, means: np.ndarray) -> np.ndarray:
        own = means[:, self.cells]
        return own if self.less is None else own - means[:, self.less]

    def change(self, means: np.ndarray) -> np.ndarray:
        levels = self.of(means)
        return levels if self.baseline is None else levels - levels[:, [self.baseline]]

    def against(self, other: "Contrast") -> "Contrast":
        """The gaps to another course, at the times that both have."""
        times, own, theirs = np.intersect1d(self.times, other.times, return_indices=True)
        is_whole = len(times) == len(self.times)
        return Contrast(
            times,
            self.cells[own],
            other.cells[theirs],
            self.baseline if is_whole else None,
            self.starts_at_zero and other.starts_at_zero,
        )
