"""Cells that have no value because the gene lies below the limit of detection there."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from coexscale.genes.course import Course, observed_mean
from coexscale.genes.linear_model import Design
from coexscale.genes.means import CellMeans
from coexscale.genes.testing import q_values

_LIMIT_QUANTILE = 0.001
_WELL_ABOVE = 1.0  # in log2
_MAX_Q = 0.05
_PRIOR_VALUES = 10  # so that a gap or two do not make a gene or a sample look unreliable
_FEWEST_NEIGHBOURS, _SHARE_OF_NEIGHBOURS = 100, 0.05


class BelowLimit(NamedTuple):
    """The limit of detection, and the cells that lie below it.

    `chances` is genes × cells. For a cell below the limit, it is the chance of losing all the
    cell's values at random, and for other cells it is NaN.
    """

    limit: float
    chances: np.ndarray

    @property
    def cells(self) -> np.ndarray:
        return np.isfinite(self.chances)

    def filled_in(self, estimates: CellMeans, levels: np.ndarray) -> CellMeans:
        """The estimates with the limit as the mean of each cell below it.

        The cell's error makes the drop as significant as the loss of its values was unlikely.
        """
        cells = self.cells
        genes = np.nonzero(cells)[0]
        scores = -special.stdtrit(estimates.df[genes], np.minimum(self.chances[cells], 0.5) / 2)
        errors = estimates.errors.copy()
        errors[cells] = np.maximum(levels[genes] - self.limit, _WELL_ABOVE) / scores
        means = np.where(cells, self.limit, estimates.means)
        loadings = np.where(cells[:, :, None], 0, estimates.loadings)
        return replace(estimates, means=means, errors=errors, loadings=loadings)


def find_below_limit(logs: np.ndarray, design: Design, courses: Sequence[Course]) -> BelowLimit:
    """Mark the empty cells of genes that have more empty cells than chance gives at their level."""
    chances, seen = np.full((len(logs), design.basis.shape[1]), np.nan), np.isfinite(logs)
    cells, members = list(design.replicates), list(design.replicates.values())
    sizes = np.array([len(samples) for samples in members])
    if seen.all() or not seen.any() or not (sizes > 1).any():
        return BelowLimit(np.nan, chances)
    limit = float(np.quantile(logs[seen], _LIMIT_QUANTILE))
    counts = np.column_stack([seen[:, samples].sum(axis=1) for samples in members])
    means = np.column_stack([observed_mean(logs[:, samples]) for samples in members])
    is_high = ((counts == sizes) & (sizes > 1) & (means >= limit + _WELL_ABOVE)).any(axis=1)
    rates, is_crowded = _loss_rates(observed_mean(logs), counts, sizes)
    by_sample = _sample_factors(seen, counts, members)
    by_chance = np.column_stack(
        [np.minimum(rates[:, None] * by_sample[samples], 1).prod(axis=1) for samples in members]
    )
    counted = np.zeros(counts.shape, bool)
    for course in courses:
        # Unless gaps crowd at low levels, a gene without any value was just not measured here.
        is_measured = course.present & (is_crowded | seen[:, course.columns].any(axis=1))
        counted[np.ix_(is_measured, design.basis[course.columns][:, cells].any(axis=0))] = True
    is_empty = counted & (counts == 0)
    empty, expected = is_empty.sum(axis=1), (by_chance * counted).sum(axis=1)
    p_values = np.where(empty > 0, special.gammainc(np.maximum(empty, 1), expected), 1)
    is_marked = q_values(np.where(is_high, p_values, np.nan)) < _MAX_Q
    chances[:, cells] = np.where(is_empty & is_marked[:, None], by_chance, np.nan)
    return BelowLimit(limit, chances)


def _loss_rates(
    levels: np.ndarray, counts: np.ndarray, sizes: np.ndarray
) -> tuple[np.ndarray, bool]:
    """Each gene's chance of losing a value, and whether that is clearly higher at low levels.

    With n replicates, the ratio of cells that lack one value to complete cells is n times the odds
    of a loss. Empty cells are not counted, since they are what the rates will be used to test.
    """
    lost = ((counts == sizes - 1) & (sizes > 1)).sum(axis=1)
    kept = ((counts == sizes) & (sizes > 1)) @ sizes
    order = np.argsort(levels, kind="stable")[: np.isfinite(levels).sum()]
    width = min(max(int(_SHARE_OF_NEIGHBOURS * len(order)), _FEWEST_NEIGHBOURS), len(order))
    starts = np.clip(np.arange(len(order)) - width // 2, 0, len(order) - width)
    sums = np.pad(np.cumsum([lost[order], kept[order]], axis=1), ((0, 0), (1, 0)))
    near_lost, near_kept = sums[:, starts + width] - sums[:, starts]
    rates = np.ones(len(levels))
    rates[order] = (near_lost + 0.5) / (near_lost + near_kept + 1)
    is_crowded = near_lost[0] > 5 and rates[order[0]] > 3 * np.median(rates[order])
    gaps, tries = ((sizes - counts) * (counts > 0)).sum(axis=1), (counts > 0) @ sizes
    gene_rates = (gaps + _PRIOR_VALUES * rates) / (tries + _PRIOR_VALUES)
    return np.maximum(rates, gene_rates), bool(is_crowded)


def _sample_factors(seen: np.ndarray, counts: np.ndarray, members: list[np.ndarray]) -> np.ndarray:
    """How many times as often as usual each sample lacks a value that its replicates have."""
    losses, tries = np.zeros((2, seen.shape[1]))
    for cell, samples in enumerate(members):
        is_detected = (counts[:, cell] > 0) & (len(samples) > 1)
        losses[samples] = (~seen[is_detected][:, samples]).sum(axis=0)
        tries[samples] = is_detected.sum()
    expected = tries * losses.sum() / max(tries.sum(), 1)
    return np.maximum((losses + _PRIOR_VALUES) / (expected + _PRIOR_VALUES), 1)
