"""Choosing the recommended clustering of a sweep."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from coexscale.stability.scales import (
    LEVEL_TOLERANCE,
    SMALLEST_MEAN_SIZE,
    ScaleRule,
    Scales,
    Sweep,
    plateaus,
    span_decades,
)

_LASTING_DECADES = 0.5  # of Markov time, for which a count stays within 5%
_EXACT_DECADES = 0.15  # for which it stays exactly the same
_BRIEF_DECADES, _CLIFF = 0.3, 2.0
_UNANIMOUS, _CLEAR = 0.98, 0.9  # the restarts' agreement, and the reproducibility
_CERTAIN = 0.99  # a split into up and down reproduces well in any study, but less well than this
_USEFUL = (6, 20)


def recommend(
    sweep: Sweep, scales: Scales, rule: ScaleRule, has_signal: bool = True, may_add: bool = True
) -> Scales:
    """`scales` with the recommended row and the reason for it.

    With `may_add`, the row need not be among those that are already selected.
    """
    row, reason = _choice(sweep, scales, rule, may_add) if has_signal else (None, "no_signal")
    selected, recommended = scales.selected.copy(), np.arange(len(sweep.times)) == row
    if row is not None and not selected[row]:
        selected &= sweep.n_clusters != sweep.n_clusters[row]
        if selected.sum() == rule.max_scales:
            selected[np.where(selected, scales.robustness, np.inf).argmin()] = False
    return replace(
        scales, selected=selected | recommended, recommended=recommended, reason_code=reason
    )


def _choice(sweep: Sweep, scales: Scales, rule: ScaleRule, may_add: bool) -> tuple[int | None, str]:
    """The row to recommend, if there is any, and the code of the reason."""
    counts, kappa = sweep.n_clusters, sweep.reproducibility
    most = max(sweep.labels.shape[1] / SMALLEST_MEAN_SIZE, 2)
    eligible = scales.selected | (may_add & (counts > 1) & (counts <= most))
    eligible[[0, -1]] = False
    if not eligible.any():
        return None, "none_robust"
    eligible &= ~(kappa < rule.min_reproducibility)
    if not eligible.any():
        return None, "none_reproducible"
    spans = plateaus(counts, LEVEL_TOLERANCE)
    decades = span_decades(sweep, spans)
    is_steady = sweep.mean_vi <= rule.max_variation
    lasting = eligible & is_steady & (counts >= 3)
    lasting &= (decades >= _LASTING_DECADES) | (
        (decades >= _BRIEF_DECADES) & _is_cliff(sweep, spans)
    )
    useful = eligible & (counts >= _USEFUL[0]) & (counts <= _USEFUL[1])
    best_first = np.lexsort(
        (sweep.mean_vi, -scales.robustness.round(9), ~scales.selected, ~is_steady)
    )

    def best(rows: np.ndarray) -> int:
        return int(best_first[rows[best_first]][0])

    if lasting.any():
        # Separate groups merge slowly, so coarser counts last too. Take the finest clear count.
        clear = lasting & (scales.robustness >= _UNANIMOUS * scales.plateau) & ~(kappa < _CLEAR)
        anchor = clear.argmax() if clear.any() else best(lasting)
        near = np.arange(len(counts))[spans[anchor]]
        is_constant = eligible & (span_decades(sweep, plateaus(counts, 0)) >= _EXACT_DECADES)
        wanted = counts[next(iter(near[is_constant[near]]), anchor)]
        return best(eligible & (counts == wanted)), "distinct"
    if useful.any():
        return best(useful), "continuum"
    if (apart := eligible & (decades >= _LASTING_DECADES) & (kappa >= _CERTAIN)).any():
        return best(apart), "distinct"
    coarse = eligible & (counts < _USEFUL[0])
    wanted = counts[coarse].max() if coarse.any() else counts[eligible].min()
    return best(eligible & (counts == wanted)), "nearest_useful"


def _is_cliff(sweep: Sweep, spans: Sequence[slice]) -> np.ndarray:
    """Which rows are clearly reproducible while the next finer partition loses far more genes.

    In a continuum that loss grows little by little.
    """
    lost = 1 - sweep.reproducibility
    finer = lost[[max(span.start - 1, 0) for span in spans]]
    return (sweep.reproducibility >= _CLEAR) & (finer > _CLIFF * lost)
