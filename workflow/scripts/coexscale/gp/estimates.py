"""Cheap upper estimates of a group's evidence, to spare most groups a full fit."""

import math

import numpy as np

from coexscale.compiled.kernels import kernel
from coexscale.gp.model import HyperparameterRanges, correlations
from coexscale.gp.pairs import GRID_SLACK_NATS
from coexscale.profiles import Profiles

_ROUNDING = 2e-6  # of the likelihood of one value, in single precision


@kernel
def ceilings(
    counts: np.ndarray,
    means: np.ndarray,
    scatter: np.ndarray,
    row: int,
    others: np.ndarray,
    variances: np.ndarray,
) -> np.ndarray:
    """Upper bounds on the evidence of one row joined with each of the `others`.

    They are those of a curve through every mean, at no cost in shape. `variances` bounds σ².
    """
    bounds = np.empty(len(others))
    for place, other in enumerate(others):
        values = misfit = 0.0
        for k in range(counts.shape[1]):
            count = counts[row, k] + counts[other, k]
            between = counts[row, k] * counts[other, k] * (means[row, k] - means[other, k]) ** 2
            misfit += scatter[row, k] + scatter[other, k] + between / max(count, 1)
            values += count
        variance = min(max(misfit / values, variances[0]), variances[1])
        bounds[place] = -0.5 * (misfit / variance + values * math.log(2 * math.pi * variance))
    return bounds


class EvidenceEstimator:
    """A closer estimate for groups with m times the usual pattern of values over the times.

    Their likelihood depends on a and m only through κ = m·a/σ², so one grid of (ℓ, κ) serves all.
    """

    def __init__(
        self, times: np.ndarray, n_values: np.ndarray, ranges: HyperparameterRanges
    ) -> None:
        patterns, genes = np.unique(n_values, axis=0, return_counts=True)
        self._pattern = patterns[genes.argmax()]
        shares = self._pattern / self._pattern.max()
        shortest, longest, low, high = ranges.bounds(times)[:4]
        high += np.log(n_values.sum(axis=0).max())
        sharpness = np.sqrt(len(times))
        lengths = np.exp(np.linspace(shortest, longest, round(8 * sharpness)))
        ratios = np.exp(np.linspace(low, high, round((high - low) * sharpness / 2) + 2))
        spectrum, self._basis = np.linalg.eigh(
            correlations(times, lengths) * np.outer(shares, shares) ** 0.5
        )
        variances = 1 + ratios[:, None] * np.maximum(spectrum, 0)[:, None, :]
        # The last column takes in the scatter.
        precision = np.pad(1 / variances, ((0, 0), (0, 0), (0, 1)), constant_values=1)
        self._precision = precision.astype(np.float32)
        self._volume = np.log(variances).sum(axis=2, keepdims=True).astype(np.float32)
        self._noise = np.square(ranges.noise, dtype=np.float32)
        self._with_mirrored_ends = np.pad(np.arange(len(lengths)), 1, mode="reflect")

    def estimate(self, groups: Profiles) -> np.ndarray:
        """Each group's estimate, which is infinite if its values do not follow the pattern."""
        estimates, most = np.full(len(groups), np.inf), groups.n_values.max(axis=1, keepdims=True)
        is_even = (groups.n_values * self._pattern.max() == most * self._pattern).all(axis=1)
        if is_even.any():
            estimates[is_even] = self._on_grid(groups if is_even.all() else groups[is_even])
        return estimates

    def _on_grid(self, groups: Profiles) -> np.ndarray:
        count = groups.n_values.sum(axis=1)
        squares = np.empty((*self._precision.shape[::2], len(groups)), np.float32)
        scaled = groups.means * np.sqrt(groups.n_values / count[:, None])
        squares[:, :-1] = (self._basis.mT @ scaled.T) ** 2
        squares[:, -1] = groups.scatter.sum(axis=1) / count
        # Misfit and cost are per value.
        misfit = self._precision @ squares
        variance = misfit.clip(*self._noise)
        cost = misfit / variance + np.log(variance) + self._volume / count.astype(np.float32)
        by_length = -0.5 * count * (cost.min(axis=1) + math.log(2 * math.pi) - _ROUNDING)
        # A peak between two lengths is the higher, the more steeply the grid falls away from it.
        padded = by_length[self._with_mirrored_ends]
        bend = np.maximum(2 * by_length - padded[:-2] - padded[2:], 0)
        return (by_length + bend / 4).max(axis=0) + GRID_SLACK_NATS / 2
