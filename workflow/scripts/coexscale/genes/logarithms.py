"""How intensities and Ct values become logarithms."""

from collections.abc import Sequence

import numpy as np

from coexscale.notes import Notes

MOST_CYCLES = 50  # instruments write 99 or 999 for a well without a signal

_COMMON_SHARE = 0.01
_FAR_FROM_ZERO = 30


def log_abundances(ct: np.ndarray, reference_rows: Sequence[int], notes: Notes) -> np.ndarray:
    """Log2 abundances from Ct values, relative to the mean of any reference genes."""
    if (unseen := ct > MOST_CYCLES).any():
        notes.info("cycles_missing", count=unseen.sum(), most=MOST_CYCLES)
    ct = np.where(unseen, np.nan, ct)
    if not reference_rows:
        notes.info("cycles_not_normalised")
        return -ct
    return ct[list(reference_rows)].mean(axis=0) - ct


def log_intensities(values: np.ndarray, notes: Notes) -> np.ndarray:
    """Log2 intensities, with one rule for all of the study's zeros and negative values.

    A few zeros never change how the other values are logged.
    """
    is_low, positive = values <= 0, values[values > 0]
    if not is_low.any() or not positive.size:
        return np.log2(np.where(is_low, np.nan, values))
    if np.quantile(positive, _COMMON_SHARE) > _FAR_FROM_ZERO:
        notes.info("zeros_missing", count=is_low.sum())
        return np.log2(np.where(is_low, np.nan, values))
    if is_low.sum() < _COMMON_SHARE * positive.size:
        notes.info("zeros_raised", count=is_low.sum(), lowest=positive.min())
        return np.log2(np.where(is_low, positive.min(), values))
    notes.info("one_added", count=is_low.sum())
    return np.log2(np.maximum(values, 0) + 1)
