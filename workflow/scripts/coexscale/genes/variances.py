"""voom's weights and limma's moderated variances (Law et al. 2014; Smyth 2004)."""

from collections.abc import Callable

import numpy as np
from scipy import special

_SPAN, _FEWEST_NEIGHBOURS, _KNOTS = 0.5, 100, 60
_SMALLEST_SHARE = 1e-5  # of the median variance, so that equal replicates have a logarithm


def trend(
    x: np.ndarray, y: np.ndarray, robust_rounds: int = 0
) -> Callable[[np.ndarray], np.ndarray]:
    """Cleveland's locally weighted regression with a span of ½. It is constant beyond `x`."""
    quantiles = np.quantile(x, np.linspace(0, 1, _KNOTS // 2))
    knots = np.union1d(quantiles, np.linspace(x.min(), x.max(), _KNOTS // 2))
    neighbours = min(max(int(_SPAN * len(x)), _FEWEST_NEIGHBOURS), len(x) - 1)
    gaps = x - knots[:, None]
    reach = np.partition(abs(gaps), neighbours, axis=1)[:, [neighbours]] * 1.001 + 1e-9
    nearness = np.maximum(1 - (abs(gaps) / reach) ** 3, 0) ** 3
    trust = np.ones(len(x))
    for _ in range(robust_rounds + 1):
        weights = nearness * trust
        weights /= weights.sum(axis=1, keepdims=True)
        centre = (weights * gaps).sum(axis=1)
        offsets = gaps - centre[:, None]
        slope = (weights * offsets) @ y / ((weights * offsets**2).sum(axis=1) + 1e-9)
        levels = np.clip(weights @ y - slope * centre, y.min(), y.max())
        misfit = abs(y - np.interp(x, knots, levels))
        trust = np.maximum(1 - (misfit / (6 * np.median(misfit) + 1e-12)) ** 2, 1e-3) ** 2
    return lambda at: np.interp(at, knots, levels)


def count_weights(
    levels: np.ndarray, variance: np.ndarray, fitted_counts: np.ndarray
) -> np.ndarray:
    """The inverse of the variance that the trend gives at each value's fitted log count."""
    known = variance > 0
    if not known.any():
        return np.ones_like(fitted_counts)
    root_sd = trend(levels[known], variance[known] ** 0.25, robust_rounds=3)
    return root_sd(np.nan_to_num(fitted_counts)) ** -4


def moderated(
    variance: np.ndarray, df: np.ndarray, levels: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """s̃² = (d₀s₀² + d·s²)/(d₀ + d), and d₀ + d. With `levels`, s₀² follows a trend in them.

    d₀ and s₀² match the mean and variance of log s² to a scaled F distribution.
    """
    known = df > 0
    if not known.any():
        return np.full(len(df), np.nan), np.zeros(len(df))
    half = df[known] / 2
    typical = np.median(variance[known]) or variance[known].max() or 1.0
    floored = np.maximum(variance[known], _SMALLEST_SHARE * typical)
    logs = np.log(floored) - special.digamma(half) + np.log(half)
    expected = np.full(len(df), logs.mean())
    if levels is not None and known.sum() >= _FEWEST_NEIGHBOURS:
        expected = trend(levels[known], logs)(levels)
    spread = ((logs - expected[known]) ** 2).sum() / max(known.sum() - 1, 1)
    # No prior is worth more than all the data.
    prior_df = min(2 * _inverse_trigamma(spread - special.polygamma(1, half).mean()), df.sum())
    prior = np.exp(expected + special.digamma(prior_df / 2) - np.log(prior_df / 2))
    pooled = (prior_df * prior + df * np.nan_to_num(variance)) / (prior_df + df)
    return pooled, np.minimum(prior_df + df, df.sum())


def _inverse_trigamma(value: float) -> float:
    if value <= 1e-9:
        return np.inf
    grid = np.geomspace(1e9, 1e-3, 4000)
    return float(np.exp(np.interp(np.log(value), np.log(special.polygamma(1, grid)), np.log(grid))))
