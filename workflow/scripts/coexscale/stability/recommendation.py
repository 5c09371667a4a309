"""The one scale of a clustering of genes that a biologist should start from."""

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

_LASTING_DECADES, _HELD_DECADES = 0.5, 0.15  # a count within 5%, and exactly
_BRIEF_DECADES, _CLIFF = 0.3, 2.0
_UNANIMOUS, _CLEAR = 0.98, 0.9  # the restarts' agreement, and the reproducibility
_CERTAIN = 0.99  # up and down reproduce well in any study, but not as well as this
_USEFUL = (6, 20)


def recommend(
    sweep: Sweep, scales: Scales, rule: ScaleRule, has_signal: bool = True, may_add: bool = True
) -> Scales:
    """The robust `scales` with the recommended one and why. With `may_add` it can be a new one."""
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
    counts, kappa = sweep.n_clusters, sweep.reproducibility
    most = max(sweep.labels.shape[1] / SMALLEST_MEAN_SIZE, 2)
    fit = scales.selected | (may_add & (counts > 1) & (counts <= most))
    fit[[0, -1]] = False
    if not fit.any():
        return None, "none_robust"
    fit &= ~(kappa < rule.min_reproducibility)
    if not fit.any():
        return None, "none_reproducible"
    spans = plateaus(counts, LEVEL_TOLERANCE)
    decades = span_decades(sweep, spans)
    is_steady = sweep.mean_vi <= rule.max_variation
    lasting = fit & is_steady & (counts >= 3)
    lasting &= (decades >= _LASTING_DECADES) | (
        (decades >= _BRIEF_DECADES) & _is_cliff(sweep, spans)
    )
    useful = fit & (counts >= _USEFUL[0]) & (counts <= _USEFUL[1])
    best_first = np.lexsort(
        (sweep.mean_vi, -scales.robustness.round(9), ~scales.selected, ~is_steady)
    )
    if lasting.any():
        # Separate groups merge slowly, so coarser counts last too. The finest clear one is theirs.
        clear = lasting & (scales.robustness >= _UNANIMOUS * scales.plateau) & ~(kappa < _CLEAR)
        anchor = clear.argmax() if clear.any() else best_first[lasting[best_first]][0]
        near = np.arange(len(counts))[spans[anchor]]
        held = near[fit[near] & (span_decades(sweep, plateaus(counts, 0))[near] >= _HELD_DECADES)]
        wanted = counts[held[0] if len(held) else anchor]
        row = best_first[(fit & (counts == wanted))[best_first]][0]
        why = "distinct"
    elif useful.any():
        row = best_first[useful[best_first]][0]
        why = "continuum"
    elif (apart := fit & (decades >= _LASTING_DECADES) & (kappa >= _CERTAIN)).any():
        row = best_first[apart[best_first]][0]
        why = "distinct"
    else:
        coarse = fit & (counts < _USEFUL[0])
        wanted = counts[coarse].max() if coarse.any() else counts[fit].min()
        row = best_first[(fit & (counts == wanted))[best_first]][0]
        why = "nearest_useful"
    return int(row), why


def _is_cliff(sweep: Sweep, spans: Sequence[slice]) -> np.ndarray:
    """Where the clusters clearly come back, and the next finer cut loses far more of its genes.

    In a continuum that loss grows little by little.
    """
    lost = 1 - sweep.reproducibility
    finer = lost[[max(span.start - 1, 0) for span in spans]]
    return (sweep.reproducibility >= _CLEAR) & (finer > _CLIFF * lost)
