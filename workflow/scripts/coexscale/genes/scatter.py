"""How replicates scatter around the design, and how much of that a grouping would explain."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coexscale.genes.linear_model import Design

FEWEST_GENES = 10

_MOST_GENES = 3000
_SINGULAR = 1e-8


class Explained(NamedTuple):
    """A share of the scatter, and its ratio to what chance would give (an F ratio over genes)."""

    share: float
    ratio: float

    @property
    def is_clear(self) -> bool:
        return self.share > 0.5 and self.ratio > 5


class Scatter:
    def __init__(self, values: np.ndarray, design: Design) -> None:
        """`values` is genes × samples, from `telling_genes`."""
        self.values, self.design = values, design
        self._covariates = self._basis(self._centred(design.covariates.T))
        self.residuals = self._unexplained(values)
        self.df = design.residual_df

    def explained_by(self, levels: Sequence[object] | np.ndarray) -> Explained:
        level = np.unique(np.array(levels, str), return_inverse=True)[1]
        basis = self._basis(self._unexplained(np.eye(level.max() + 1)[level].T))
        own, total = ((self.residuals @ basis.T) ** 2).sum(), (self.residuals**2).sum()
        if not 0 < len(basis) < self.df or len(self.values) < FEWEST_GENES or total < _SINGULAR:
            return Explained(0, 0)
        rest = max(total - own, _SINGULAR) / (self.df - len(basis))
        return Explained(own / total, own / len(basis) / rest)

    def _centred(self, rows: np.ndarray) -> np.ndarray:
        centred = rows.astype(float)
        for own in self.design.members:
            centred[:, own] -= rows[:, own].mean(axis=1, keepdims=True)
        return centred

    def _unexplained(self, rows: np.ndarray) -> np.ndarray:
        centred = self._centred(rows)
        return centred - centred @ self._covariates.T @ self._covariates

    @staticmethod
    def _basis(rows: np.ndarray) -> np.ndarray:
        _, lengths, axes = np.linalg.svd(rows, full_matrices=False)
        return axes[lengths > _SINGULAR]


def telling_genes(logs: np.ndarray, has_levels: bool) -> np.ndarray:
    """Some genes without gaps, among many the stronger half, less each sample's overall shift."""
    logs = logs[np.isfinite(logs).all(axis=1)]
    if has_levels and len(logs) > 200:
        levels = logs.mean(axis=1)
        logs = logs[levels >= np.median(levels)]
    logs = logs[:: 1 + len(logs) // _MOST_GENES]
    if not len(logs):
        return logs
    logs = logs - logs.mean(axis=1, keepdims=True)
    return logs - logs.mean(axis=0)
