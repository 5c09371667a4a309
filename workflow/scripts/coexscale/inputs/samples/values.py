"""What kind of numbers a table holds, and how each kind becomes a logarithm."""

import numpy as np

from coexscale.errors import InputError
from coexscale.inputs.messages import Notes, counted

KINDS = ("log_ratio", "log_intensity", "intensity", "counts")

_LARGEST_LOG = 40
_FEWEST_TO_JUDGE = 100
_COMMON_SHARE = 0.01
_FAR_FROM_ZERO = 30


def guess_kind(values: np.ndarray) -> tuple[str, str]:
    """The likeliest kind of a genes × samples matrix, and the evidence for it."""
    seen = values[np.isfinite(values)]
    negative = np.mean(seen < 0)
    if not negative and (seen == np.round(seen)).all():
        return "counts", "all values are whole numbers and none is negative"
    if np.quantile(seen, 0.99) > _LARGEST_LOG:
        return "intensity", f"values reach {seen.max():,.0f}, too much for logarithms"
    if seen.min() > 0 and 0.8 < np.median(seen) < 1.25:
        return "intensity", "values are positive and centre on 1, like ratios that are not logged"
    # The quietest sample is near the baseline: log ratios are about 0 there, levels are not.
    quantiles = [np.nanquantile(c, [0.5, 0.9]) for c in values.T if np.isfinite(c).any()]
    median, high = np.min(quantiles, axis=0)
    if median > 3 or (negative < 0.001 and high > 3):
        return "log_intensity", f"values are mostly positive and at most {seen.max():.3g}"
    return (
        "log_ratio",
        f"{negative:.0%} of values are negative and the median is {np.median(seen):.2g}",
    )


def check_values(values: np.ndarray, kind: str, name: str) -> None:
    """Raise if the numbers contradict `kind`. Where they could be either, the user is right."""
    seen = values[np.isfinite(values)]
    guess, evidence = guess_kind(values)
    negative = np.mean(seen < 0)
    enough = seen.size >= _FEWEST_TO_JUDGE
    linear = guess in ("counts", "intensity")
    too_large = linear and np.quantile(seen, 0.99) > _LARGEST_LOG
    if kind == "counts" and negative:
        wrong, evidence = True, f"values go down to {seen.min():.3g}"
    elif kind in ("counts", "intensity"):
        logged = negative > 0.05 or (enough and guess == "log_intensity" and seen.max() < 25)
        wrong = not linear and logged
    elif kind == "log_intensity":
        spread = np.quantile(seen, 0.75) - np.quantile(seen, 0.25)
        wrong = too_large or (enough and guess == "log_ratio" and negative > 0.3 and spread < 2.5)
    else:
        wrong = too_large or (enough and guess != kind)
    if wrong:
        also = " (`counts` for normalised or estimated counts)" if guess == "intensity" else ""
        raise InputError(
            f"{name}: `values` is `{kind}`, but {evidence}. Set `values: {guess}`{also}."
        )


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
