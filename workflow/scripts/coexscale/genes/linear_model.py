"""Weighted least squares with one mean per cell and the covariates as fixed effects.

A cell is a set of replicates. Only the covariates need a linear system, so the cost grows in
proportion to the samples, however many cells there are.
"""

from dataclasses import dataclass

import numpy as np

_SINGULAR = 1e-9


@dataclass(frozen=True)
class Design:
    """Per sample: its cell, numbered from 0, and its row of covariates."""

    cells: np.ndarray
    covariates: np.ndarray

    @classmethod
    def of(cls, cells: np.ndarray, columns: np.ndarray) -> "Design":
        """Keep what of `columns` varies within cells.

        The effects are then the smallest that fit, so those of a factor's levels sum to zero,
        also inside each group in which the levels are nested.
        """
        return cls(cells, columns @ within_cells(cells, columns))

    @property
    def members(self) -> list[np.ndarray]:
        return [np.flatnonzero(self.cells == cell) for cell in range(self.cells.max() + 1)]

    @property
    def residual_df(self) -> int:
        return len(self.cells) - (self.cells.max() + 1) - self.covariates.shape[1]


def within_cells(cells: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """An orthonormal basis of the combinations of `columns` that the cells do not span."""
    totals = np.zeros((cells.max() + 1, columns.shape[1]))
    np.add.at(totals, cells, columns)
    centred = columns - (totals / np.bincount(cells)[:, None])[cells]
    spread, axes = np.linalg.eigh(centred.T @ centred)
    return axes[:, spread > _SINGULAR * len(cells)]


@dataclass(frozen=True)
class LinearFit:
    """Per gene. A cell without a value has a NaN mean.

    The means' covariance is the residual variance times diag(1/`cell_weights`) + L·Lᵀ, with L the
    gene's `loadings`: the part of their error that comes from the estimated effects.
    """

    means: np.ndarray
    cell_weights: np.ndarray
    loadings: np.ndarray
    effects: np.ndarray  # per sample, what the covariates add to it
    variance: np.ndarray
    df: np.ndarray


def fit_cells(values: np.ndarray, weights: np.ndarray, design: Design) -> LinearFit:
    seen = np.isfinite(values)
    values, weights = np.where(seen, values, 0), np.where(seen, weights, 0)
    covariates, members = design.covariates, design.members
    cell_weights = np.stack([weights[:, own].sum(axis=1) for own in members], axis=1)
    shares = weights / np.where(cell_weights > 0, cell_weights, 1)[:, design.cells]
    plain = np.stack([(shares[:, own] * values[:, own]).sum(axis=1) for own in members], axis=1)
    typical = np.stack([shares[:, own] @ covariates[own] for own in members], axis=1)
    size = covariates.shape[1]
    products = (covariates[:, :, None] * covariates[:, None, :]).reshape(len(covariates), -1)
    normal = (weights @ products).reshape(len(values), size, size)
    normal -= (typical * cell_weights[:, :, None]).mT @ typical
    information, axes = np.linalg.eigh(normal)
    # Gaps can hide an effect in one gene. It is then taken as 0, and as all but unknown.
    scale = weights.max(axis=1, keepdims=True, initial=_SINGULAR)
    is_known = information > _SINGULAR * len(covariates) * scale
    information = np.where(is_known, information, 1e-4 * scale)
    pull = ((weights * (values - plain[:, design.cells])) @ covariates)[:, None, :] @ axes
    coefficients = axes @ (pull * (is_known / information)[:, None, :]).mT
    means, effects = plain - (typical @ coefficients)[:, :, 0], coefficients[:, :, 0] @ covariates.T
    df = seen.sum(axis=1) - (cell_weights > 0).sum(axis=1) - is_known.sum(axis=1)
    squares = (weights * (values - means[:, design.cells] - effects) ** 2).sum(axis=1)
    return LinearFit(
        np.where(cell_weights > 0, means, np.nan),
        cell_weights,
        typical @ axes / np.sqrt(information)[:, None, :],
        effects,
        squares / np.where(df > 0, df, np.nan),
        df,
    )
