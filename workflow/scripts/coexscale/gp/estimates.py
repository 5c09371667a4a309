"""Cheap upper estimates of a group's evidence, to spare most groups a full fit."""

import numpy as np

from coexscale.gp.model import HyperparameterRanges, correlations
from coexscale.gp.pairs import GRID_SLACK_NATS
from coexscale.profiles import Profiles


def ceiling(groups: Profiles, ranges: HyperparameterRanges) -> np.ndarray:
    """An upper bound on the evidence: that of a curve through every mean, at no cost in shape."""
    count, scatter = groups.n_values.sum(axis=1), groups.scatter.sum(axis=1)
    variance = np.clip(scatter / count, *np.square(ranges.noise))
    return -0.5 * (scatter / variance + count * np.log(2 * np.pi * variance))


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
        self._precision = 1 / variances
        self._volume = np.log(variances).sum(axis=2, keepdims=True)
        self._noise = np.square(ranges.noise)

    def estimate(self, groups: Profiles) -> np.ndarray:
        """Each group's estimate, which is infinite if its values do not follow the pattern."""
        estimates, most = np.full(len(groups), np.inf), groups.n_values.max(axis=1, keepdims=True)
        is_even = (groups.n_values * self._pattern.max() == most * self._pattern).all(axis=1)
        if is_even.any():
            estimates[is_even] = self._on_grid(groups[is_even])
        return estimates

    def _on_grid(self, groups: Profiles) -> np.ndarray:
        count = groups.n_values.sum(axis=1)
        projected = self._basis.mT @ (groups.means * np.sqrt(groups.n_values)).T
        misfit = self._precision @ projected**2 + groups.scatter.sum(axis=1)
        variance = np.clip(misfit / count, *self._noise)
        cost = (misfit / variance + count * np.log(variance) + self._volume).min(axis=1)
        by_length = -0.5 * (cost + count * np.log(2 * np.pi))
        # A peak between two lengths is the higher, the more steeply the grid falls away from it.
        padded = np.pad(by_length, ((1, 1), (0, 0)), mode="reflect")
        bend = np.maximum(2 * by_length - padded[:-2] - padded[2:], 0)
        return (by_length + bend / 4).max(axis=0) + GRID_SLACK_NATS / 2
