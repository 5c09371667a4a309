"""Putting the samples on one scale, and finding the genes with enough reads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coexscale.genes.findings import Findings
from coexscale.genes.logarithms import log_abundances, log_intensities

PSEUDOCOUNT = 0.5

_FEWEST_WITHOUT_ZEROS, _FEWEST_WELL_COUNTED = 200, 20
_WELL_COUNTED = 10  # below this mean, the counts above 0 say little about a sample's depth
_TOTAL_PER_COUNT = 1.5
_UNEVEN_SIZES = 10


class Normalised(NamedTuple):
    """Genes × samples. `levels` are normalised counts, and for other values the `logs` again."""

    logs: np.ndarray
    levels: np.ndarray
    sizes: np.ndarray | None = None


def normalise(
    values: np.ndarray,
    kind: str,
    reference_rows: Sequence[int],
    labels: Sequence[str],
    findings: Findings,
) -> Normalised:
    if kind == "counts":
        sizes = size_factors(values)
        span = {"lowest": sizes.min(), "highest": sizes.max()}
        if sizes.max() > _UNEVEN_SIZES * sizes.min():
            findings.add("uneven_size_factors", **span, smallest=labels[int(sizes.argmin())])
        else:
            findings.add("size_factors", **span)
        return Normalised(log_counts(values, sizes), values / sizes, sizes)
    if kind == "ct":
        values = log_abundances(values, reference_rows, findings)
    elif kind == "intensity":
        values = log_intensities(values, findings)
    return Normalised(values, values)


def size_factors(counts: np.ndarray) -> np.ndarray:
    """Medians of ratios to each gene's geometric mean (Anders and Huber 2010), around 1.

    Where few genes are free of zeros, the positive counts of well counted genes serve. Where
    those are few too, the samples' totals do: a median of counts that are mostly 1 is 1.
    """
    logs = np.log(np.where(counts > 0, counts, np.nan))
    well_counted = np.nansum(counts, axis=1) >= _WELL_COUNTED * np.isfinite(logs).sum(axis=1)
    without_zeros = ~(counts == 0).any(axis=1)  # a gap is no zero
    for reference, enough in (
        (without_zeros, _FEWEST_WITHOUT_ZEROS),
        (well_counted, _FEWEST_WELL_COUNTED),
    ):
        own = logs[reference & (np.isfinite(logs).sum(axis=1) > 1)]
        if np.isfinite(own).sum(axis=0).min() >= min(enough, len(counts) / 2):
            sizes = np.nanmedian(own - np.nanmean(own, axis=1, keepdims=True), axis=0)
            break
    else:
        sizes = np.log(np.nansum(counts, axis=0))
    return np.exp(sizes - sizes.mean())


def has_enough_reads(normalised: np.ndarray, smallest_cell: int, min_count: float) -> np.ndarray:
    """`min_count` in as many samples as the smallest cell has, and half as much again in all."""
    often = (normalised >= min_count).sum(axis=1) >= smallest_cell
    return often & (np.nansum(normalised, axis=1) >= _TOTAL_PER_COUNT * min_count)


def log_counts(counts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    return np.log2((counts + PSEUDOCOUNT) / sizes)
