"""Which columns of numbers do not look like the samples beside them."""

import warnings

import numpy as np

_FEWEST_ROWS = 20
_LOOSEST_SAMPLES = 0.6  # the usual gap of samples that still share their genes' levels
_LEAST_GAP, _GAP_FACTOR = 1.2, 4
_LARGEST_SHIFT = 3  # twenty-fold
_LARGEST_RATIO = 30


def mutual_correlation(values: np.ndarray) -> float:
    """The median over the pairs of columns, or 0 where there is none to tell."""
    pairs = _correlations(np.arcsinh(values))[np.triu_indices(values.shape[1], 1)]
    return float(np.median(np.nan_to_num(pairs))) if pairs.size else 0.0


def are_probabilities(values: np.ndarray) -> bool:
    """Between 0 and 1, without the shared levels that fractions such as methylation have."""
    seen = values[np.isfinite(values)]
    is_bounded = len(set(seen)) > 2 and seen.min() >= 0 and seen.max() <= 1
    return bool(is_bounded and mutual_correlation(values) < 0.8)


def are_whole(values: np.ndarray) -> bool:
    return not np.nan_to_num(values % 1).any()


def strangers(values: np.ndarray, samples: np.ndarray, is_vouched: np.ndarray) -> np.ndarray:
    """For each column of `values`, whether its scale or its genes' levels are not the samples'.

    A column that `is_vouched` for may be from another tissue, and needs only to share the scale.
    """
    if len(values) < _FEWEST_ROWS:
        return np.zeros(values.shape[1], bool)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # empty rows
        varies = np.nanstd(values, axis=0) > 0
        if np.mean(samples < 0) > 0.15:  # log ratios have no levels to share
            limit = max(_LARGEST_RATIO, 10 * np.nanquantile(abs(samples), 0.9))
            is_large = np.nanquantile(abs(values), 0.9, axis=0) > limit
            return is_large | (varies & ~is_vouched & ~(values < 0).any(axis=0))
        logs, typical = np.arcsinh(values), np.nanmedian(np.arcsinh(samples), axis=1)[:, None]
        spread = max(np.nanstd(typical), 1e-9)
        usual, gaps = (
            np.sqrt(np.nanmean((each - typical) ** 2, axis=0)) / spread
            for each in (np.arcsinh(samples), logs)
        )
        shifts = abs(np.nanmedian(logs - typical, axis=0))
        agreement = np.array([_correlations(np.c_[typical, column])[0, 1] for column in logs.T])
    if not np.median(usual) < _LOOSEST_SAMPLES:
        return shifts > 2 * _LARGEST_SHIFT
    is_unrelated = varies & (agreement < 0.3)
    is_far = gaps > np.maximum(_LEAST_GAP * ~is_unrelated, _GAP_FACTOR * np.median(usual))
    is_unlike = ~is_vouched | (shifts > _LARGEST_SHIFT)
    is_derived = [are_whole(samples) and not are_whole(column) for column in values.T]
    return (is_far & is_unlike) | np.array(is_derived)


def _correlations(values: np.ndarray) -> np.ndarray:
    """Gaps count as the column's mean."""
    is_seen = np.isfinite(values)
    means = np.where(is_seen, values, 0).sum(axis=0) / np.maximum(is_seen.sum(axis=0), 1)
    centred = np.where(is_seen, values - means, 0)
    centred /= np.maximum(np.linalg.norm(centred, axis=0), 1e-12)
    return centred.T @ centred
