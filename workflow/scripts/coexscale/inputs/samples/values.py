"""How intensities and Ct values become logarithms."""

from collections.abc import Sequence

import numpy as np

from coexscale.inputs.messages import Notes, counted

_COMMON_SHARE = 0.01
_FAR_FROM_ZERO = 30
_MOST_CYCLES = 50


def log_abundances(ct: np.ndarray, reference_rows: Sequence[int], notes: Notes) -> np.ndarray:
    """Each cycle less is twice as much. Relative to the reference genes' mean, if there are any."""
    if (unseen := ct > _MOST_CYCLES).any():
        notes.info(f"{counted(unseen.sum(), 'Ct value')} above {_MOST_CYCLES}: taken as not seen.")
    ct = np.where(unseen, np.nan, ct)
    if not reference_rows:
        notes.info("The Ct values are not normalised. Name `reference_genes` unless they were.")
        return -ct
    return ct[list(reference_rows)].mean(axis=0) - ct


def log_intensities(values: np.ndarray, notes: Notes) -> np.ndarray:
    """One rule for the whole study. A few zeros never change how the other values are logged."""
    is_low, positive = values <= 0, values[values > 0]
    if not is_low.any() or not positive.size:
        return np.log2(np.where(is_low, np.nan, values))
    lowest = np.quantile(positive, _COMMON_SHARE)
    if lowest > _FAR_FROM_ZERO:
        values, rule = (
            np.where(is_low, np.nan, values),
            "taken as not seen, since all others lie far above",
        )
    elif is_low.sum() < _COMMON_SHARE * positive.size:
        values, rule = (
            np.where(is_low, positive.min(), values),
            f"raised to the lowest other, {positive.min():.3g}",
        )
    else:
        values, rule = (
            np.maximum(values, 0) + 1,
            "too many to set aside, so every value became log2(x + 1)",
        )
    notes.info(f"{counted(is_low.sum(), 'value')} at or below 0: {rule}.")
    return np.log2(values)


def observed_mean(values: np.ndarray) -> np.ndarray:
    """Each row's mean over its observed values; NaN, without a warning, where it has none."""
    observed = np.isfinite(values).sum(axis=1)
    return np.nansum(values, axis=1) / np.where(observed, observed, np.nan)
