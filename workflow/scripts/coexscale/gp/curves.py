"""The posterior curve of each cluster.

Curves are fitted on a clock that ticks once per sampled time. In real time, the short length scale
that a fast start needs would let a curve swing back to 0 between the sparse late samples.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from coexscale.gp.model import Fit, HyperparameterRanges, correlations, fit
from coexscale.profiles import Profiles

_FEWEST_STEPS = 32
_SMALLEST_SIZE = 1e-9


@dataclass(frozen=True)
class Curves:
    """One row per cluster. `sd` is the curve's uncertainty; a gene's values add `noise_sd`."""

    times: np.ndarray
    mean: np.ndarray
    sd: np.ndarray
    noise_sd: np.ndarray

    def columns(self) -> dict[str, np.ndarray]:
        clusters, steps = self.mean.shape
        return {
            "cluster": np.repeat(np.arange(clusters) + 1, steps),
            "time": np.tile(self.times, clusters),
            "mean": self.mean.ravel(),
            "sd": self.sd.ravel(),
            "noise_sd": np.repeat(self.noise_sd, steps),
        }


def cluster_curves(
    profiles: Profiles, labels: np.ndarray, ranges: HyperparameterRanges, z_scores: bool
) -> Curves:
    """Each cluster's curve at its evidence maximum, in z-scores or in the profiles' own units."""
    pooled = (profiles.z_scored() if z_scores else profiles).pooled(labels)
    ticked = replace(pooled, times=np.arange(len(pooled.times), dtype=float))
    ranges = replace(ranges, shortest_length=1)
    fitted = fit(ticked, ranges) if z_scores else fit_any_size(ticked, ranges)
    curves = posterior_curves(ticked, fitted)
    return replace(curves, times=times_at_ticks(pooled.times, curves.times))


def times_at_ticks(sampled: np.ndarray, ticks: np.ndarray) -> np.ndarray:
    """A monotone cubic through the rising times, as SciPy's PCHIP, whose import takes too long."""
    gaps = np.diff(sampled)
    next_gaps = gaps[[1, -2]] if len(gaps) > 1 else gaps
    ends = np.maximum(1.5 * gaps[[0, -1]] - 0.5 * next_gaps, 0)
    slopes = np.r_[ends[0], 2 / (1 / gaps[:-1] + 1 / gaps[1:]), ends[1]]
    before = np.minimum(ticks.astype(int), len(gaps) - 1)
    done = ticks - before
    bend = (slopes[before] - gaps[before]) * (1 - done) - (slopes[before + 1] - gaps[before]) * done
    return (1 - done) * sampled[before] + done * sampled[before + 1] + done * (1 - done) * bend


def fit_any_size(pooled: Profiles, ranges: HyperparameterRanges) -> Fit:
    """Fit each row in units of its root mean square, since the ranges are made for z-scores."""
    values = pooled.n_values.sum(axis=1)
    size = np.maximum(np.sqrt(pooled.squares.sum(axis=1) / values), _SMALLEST_SIZE)
    means, scatter = pooled.means / size[:, None], pooled.scatter / size[:, None] ** 2
    unit = fit(replace(pooled, means=means, scatter=scatter), ranges)
    evidence = unit.evidence - values * np.log(size)
    return Fit(evidence, unit.length, unit.amplitude * size**2, unit.noise * size)


def posterior_curves(pooled: Profiles, fitted: Fit) -> Curves:
    """Each row's curve on a fine grid. It needs only means, as one of m values has noise σ²/m."""
    gaps = len(pooled.times) - 1
    steps = gaps * math.ceil(_FEWEST_STEPS / gaps)  # equally many in each gap
    grid = np.interp(np.linspace(0, gaps, steps + 1), np.arange(gaps + 1), pooled.times)
    lengths, amplitude = fitted.length, fitted.amplitude[:, None]
    # With each time scaled by its signal-to-noise ratio, one without values simply drops out.
    scale = np.sqrt(amplitude * pooled.n_values) / fitted.noise[:, None]
    system = scale[:, :, None] * correlations(pooled.times, lengths) * scale[:, None, :]
    factor = np.linalg.cholesky(system + np.eye(len(pooled.times)))
    across = np.exp(-0.5 * (np.subtract.outer(pooled.times, grid) / lengths[:, None, None]) ** 2)
    explained = np.linalg.solve(factor, scale[:, :, None] * across)
    whitened = np.linalg.solve(factor, (scale * pooled.means)[:, :, None])
    mean = (explained * whitened).sum(axis=1)
    variance = amplitude * np.maximum(1 - (explained**2).sum(axis=1), 0)
    return Curves(grid, mean, np.sqrt(variance), fitted.noise)
