"""What kind of numbers a table holds, and how each kind becomes a log2 change."""

import numpy as np

from coexscale.errors import InputError
from coexscale.inputs.messages import Notes, counted

KINDS = ("log_ratio", "log_intensity", "intensity", "counts")
PSEUDOCOUNT = 1.0

_LARGEST_LOG = 40
_FEWEST_TO_JUDGE = 100
_FEWEST_REFERENCE_GENES = 20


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


def log_change(
    values: np.ndarray, times: np.ndarray, kind: str, condition: str, notes: Notes
) -> np.ndarray:
    """One condition's genes × samples as log2 change from the baseline."""
    if kind == "log_ratio":
        return values
    if kind == "counts":
        factors = size_factors(values, condition)
        message = f"size factors range from {factors.min():.2f} to {factors.max():.2f}."
        if factors.max() > 10 * factors.min():
            notes.warn(f"{message} Check the samples with the fewest reads.", condition)
        else:
            notes.info(message, condition)
        values = np.log2(values / factors + PSEUDOCOUNT)
    elif kind == "intensity":
        if n_low := int((values <= 0).sum()):
            notes.info(
                f"{counted(n_low, 'value')} at or below 0, so intensities became log2(x + 1), "
                "with negative ones taken as 0.",
                condition,
            )
            values = np.maximum(values, 0) + PSEUDOCOUNT
        values = np.log2(values)
    start = 0.0 if 0 in times else times.min()
    if start:
        notes.info("there is no time 0, so changes are from the earliest time.", condition)
    return values - observed_mean(values[:, times == start])[:, None]


def observed_mean(values: np.ndarray) -> np.ndarray:
    """Each row's mean over its observed values; NaN, without a warning, where it has none."""
    observed = np.isfinite(values).sum(axis=1)
    return np.nansum(values, axis=1) / np.where(observed, observed, np.nan)


def size_factors(counts: np.ndarray, condition: str) -> np.ndarray:
    """Median of ratios to each gene's geometric mean (Anders and Huber 2010)."""
    logs = np.log(np.where(counts > 0, counts, np.nan))
    complete = np.isfinite(logs).all(axis=1)
    # In sparse data few genes are counted everywhere, and all positive counts have to serve.
    if complete.sum() >= min(_FEWEST_REFERENCE_GENES, len(counts) / 2):
        logs = logs[complete]
    if not np.isfinite(logs).any(axis=0).all():
        raise InputError(
            f"A sample of `{condition}` has no counts above 0. Delete it from the sample sheet."
        )
    return np.exp(np.nanmedian(logs - observed_mean(logs)[:, None], axis=0))
