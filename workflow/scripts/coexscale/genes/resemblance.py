"""Which columns of numbers do not look like the samples beside them."""

import warnings

import numpy as np

_FEWEST_ROWS = 20
_LOOSEST_SAMPLES = 0.6  # the usual gap of samples that still share their genes' levels
_LEAST_CORRELATION = 0.5
_LEAST_GAP, _GAP_FACTOR = 1.2, 4
_LARGEST_SHIFT = 3  # twenty-fold
_LARGEST_RATIO = 30


def mutual_correlation(values: np.ndarray) -> float:
    """The median correlation over all pairs of columns, or 0 if there is no pair."""
    pairs = _correlations(np.arcsinh(values))[np.triu_indices(values.shape[1], 1)]
    return float(np.median(np.nan_to_num(pairs))) if pairs.size else 0.0


def are_probabilities(values: np.ndarray) -> bool:
    """Whether columns look like p-values.

    They lie between 0 and 1, and lack the shared levels that fractions such as methylation have.
    """
    seen = values[np.isfinite(values)]
    is_bounded = len(set(seen)) > 2 and seen.min() >= 0 and seen.max() <= 1
    return bool(is_bounded and mutual_correlation(values) < 0.8)


def are_whole(values: np.ndarray) -> bool:
    """Whether nearly all values are whole numbers. Some programs share a read between genes."""
    return bool(np.count_nonzero(np.nan_to_num(values % 1)) <= 0.1 * np.count_nonzero(values))


def scale_gap(values: np.ndarray, samples: np.ndarray) -> float:
    """Roughly the natural logarithm of the ratio between the medians of the two tables."""
    medians = [np.median(np.arcsinh(table[np.isfinite(table)])) for table in (values, samples)]
    return abs(float(medians[0] - medians[1]))


def could_be_samples(values: np.ndarray, samples: np.ndarray, has_time: bool) -> bool:
    """Whether a group of columns has the samples' scale, and looks like expression of their genes.

    Columns that agree with each other may be another tissue, and need only have the scale. The same
    holds for a single column with a time in its heading. Counts with a time may be of any depth.
    """
    if len(values) < _FEWEST_ROWS or not np.isfinite(values).any():
        return True
    needs_only_scale = (
        mutual_correlation(values) > _LEAST_CORRELATION if values.shape[1] > 1 else has_time
    )
    if np.mean(samples < 0) > 0.15:  # log ratios have no levels to share
        limit = max(_LARGEST_RATIO, 10 * np.nanquantile(abs(samples), 0.9))
        is_signed = (values < 0).any() or not np.nanstd(values) or (needs_only_scale and has_time)
        return bool(np.nanquantile(abs(values), 0.9) <= limit and is_signed)
    if has_time and are_whole(values) and are_whole(samples):
        return True
    if needs_only_scale:
        return scale_gap(values, samples) <= _LARGEST_SHIFT
    if are_whole(samples) and not are_whole(values):
        return False
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # empty rows
        typical = np.nanmedian(np.arcsinh(samples), axis=1)[:, None]
        usual, gap = (
            np.nanmedian(np.sqrt(np.nanmean((np.arcsinh(table) - typical) ** 2, axis=0)))
            / max(np.nanstd(typical), 1e-9)
            for table in (samples, values)
        )
    agreement = np.median(_correlations(np.c_[typical, np.arcsinh(values)])[0, 1:])
    is_related = agreement > _LEAST_CORRELATION
    if not usual < _LOOSEST_SAMPLES:
        is_apart = not is_related and mutual_correlation(samples) > _LEAST_CORRELATION
        return scale_gap(values, samples) <= (1 if is_apart else 2 * _LARGEST_SHIFT)
    return not gap > max(_LEAST_GAP * is_related, _GAP_FACTOR * usual)


def _correlations(values: np.ndarray) -> np.ndarray:
    """The correlations between columns. A missing value counts as its column's mean."""
    is_seen = np.isfinite(values)
    means = np.where(is_seen, values, 0).sum(axis=0) / np.maximum(is_seen.sum(axis=0), 1)
    centred = np.where(is_seen, values - means, 0)
    centred /= np.maximum(np.linalg.norm(centred, axis=0), 1e-12)
    return centred.T @ centred
