"""The one scale of a clustering of genes that a biologist should start from."""

from dataclasses import replace

import numpy as np

from coexscale.stability.scales import (
    LEVEL_TOLERANCE,
    SMALLEST_MEAN_SIZE,
    ScaleRule,
    Scales,
    Sweep,
    choose_scales,
    plateaus,
    span_decades,
)

_LASTING_DECADES, _HELD_DECADES = 0.5, 0.15  # a count within 5%, and exactly
_UNANIMOUS, _CLEAR = 0.98, 0.9  # the restarts' agreement, and the reproducibility
_CERTAIN = 0.99  # up and down reproduce well in any study, but not as well as this
_USEFUL = (6, 20)


def recommend(
    sweep: Sweep, rule: ScaleRule, has_signal: bool = True, may_add: bool = True
) -> Scales:
    """The robust scales, and the recommended one with its reason. With `may_add` it can be new."""
    scales = choose_scales(sweep, rule)
    row, reason = (
        _choice(sweep, scales, rule, may_add)
        if has_signal
        else (None, "No scale is recommended, since the genes showed no signal.")
    )
    selected, recommended = scales.selected.copy(), np.arange(len(sweep.times)) == row
    if row is not None and not selected[row]:
        selected &= sweep.n_clusters != sweep.n_clusters[row]
        if selected.sum() == rule.max_scales:
            selected[np.where(selected, scales.robustness, np.inf).argmin()] = False
    return replace(scales, selected=selected | recommended, recommended=recommended, reason=reason)


def _choice(sweep: Sweep, scales: Scales, rule: ScaleRule, may_add: bool) -> tuple[int | None, str]:
    counts, kappa = sweep.n_clusters, sweep.reproducibility
    most = max(sweep.labels.shape[1] / SMALLEST_MEAN_SIZE, 2)
    fit = scales.selected | (may_add & (counts > 1) & (counts <= most))
    fit[[0, -1]] = False
    if not fit.any():
        return None, "No scale is recommended, since none is robust."
    fit &= ~(kappa < rule.min_reproducibility)
    if not fit.any():
        return None, (
            "No scale is recommended, since none would come back in a repeat: each has a "
            f"reproducibility under {rule.min_reproducibility:g}."
        )
    spans = plateaus(counts, LEVEL_TOLERANCE)
    decades = span_decades(sweep, spans)
    is_steady = sweep.mean_vi <= rule.max_variation
    lasting = fit & is_steady & (counts >= 3) & (decades >= _LASTING_DECADES)
    useful = fit & (counts >= _USEFUL[0]) & (counts <= _USEFUL[1])
    best_first = np.lexsort(
        (sweep.mean_vi, -scales.robustness.round(9), ~scales.selected, ~is_steady)
    )
    band = "{} to {}".format(*_USEFUL)
    if lasting.any():
        # Separate groups merge slowly, so coarser counts last too. The finest clear one is theirs.
        clear = lasting & (scales.robustness >= _UNANIMOUS * scales.plateau) & ~(kappa < _CLEAR)
        anchor = clear.argmax() if clear.any() else best_first[lasting[best_first]][0]
        near = np.arange(len(counts))[spans[anchor]]
        held = near[fit[near] & (span_decades(sweep, plateaus(counts, 0))[near] >= _HELD_DECADES)]
        wanted = counts[held[0] if len(held) else anchor]
        row = best_first[(fit & (counts == wanted))[best_first]][0]
        factor = 10 ** decades[anchor]
        why = f"their number holds as the scale grows {factor:.0f}-fold, a sign of distinct groups"
    elif useful.any():
        row = best_first[useful[best_first]][0]
        why = f"no number of clusters stands out, and this is the most robust cut into {band}"
    elif (apart := fit & (decades >= _LASTING_DECADES) & (kappa >= _CERTAIN)).any():
        row = best_first[apart[best_first]][0]
        why = f"no cut into {band} holds up, and these two groups never mix"
    else:
        coarse = fit & (counts < _USEFUL[0])
        wanted = counts[coarse].max() if coarse.any() else counts[fit].min()
        row = best_first[(fit & (counts == wanted))[best_first]][0]
        why = f"no cut into {band} holds up, and this is the nearest that does"
    trust = "" if np.isnan(kappa[row]) else f" (reproducibility {kappa[row]:.2f})"
    return int(row), f"{counts[row]} clusters are recommended{trust}: {why}."
