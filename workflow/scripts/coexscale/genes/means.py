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
