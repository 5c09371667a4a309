"""What the overview says: each recommendation, the warnings, and the genes left out."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from coexscale.profiles import sum_by_label
from coexscale.report.packing import records
from coexscale.results import legend
from coexscale.results.condition import ConditionResults
from coexscale.results.display import DisplaySweep
from coexscale.results.run import Run

_SKETCHED_CLUSTERS = 12


def recommendation(sweep: DisplaySweep) -> dict[str, Any]:
    if not sweep.scales:
        return {
            "distance": sweep.distance,
            "variant": sweep.variant,
            "scale": "",
            "count": 0,
            "robust": False,
        }
    scale = sweep.preferred
    plateau, robustness = (sweep.summary[name][scale.row] for name in ("plateau", "robustness"))
    return {
        "distance": sweep.distance,
        "variant": sweep.variant,
        "scale": scale.name,
        "count": len(scale.sizes),
        "robust": scale.robust,
        "fold": 10**plateau,
        "agreement": robustness / plateau if plateau else 0,
        "others": [len(s.sizes) for s in sweep.scales if s.robust and s is not scale],
    }


def describe_condition(condition: ConditionResults) -> dict[str, Any]:
    return {
        "name": condition.name,
        "folder": condition.folder,
        "message": condition.signal["message"],
        "unit": condition.unit,
        "timeLabel": legend.time_label(condition.unit),
        "times": condition.times.tolist(),
        "flat": int((~condition.expression.profiles.varying()).sum()),
        **recommendation(condition.preferred),
    }


def sketch(condition: ConditionResults) -> list[tuple[str, str]]:
    """The colour and SVG points of the largest clusters' means, within ±1 by 0 to 1."""
    if not condition.has_clusters:
        return []
    sweep, times = condition.preferred, condition.times
    scale, values = sweep.preferred, condition.values[legend.measure_of(sweep.distance)]
    means = (sum_by_label(values, scale.labels) / scale.sizes[:, None])[:_SKETCHED_CLUSTERS]
    across, heights = (times - times[0]) / np.ptp(times), -means / (abs(means).max() or 1)
    return [
        (legend.colour(k), " ".join(f"{x:.3f},{y:.3f}" for x, y in zip(across, row, strict=True)))
        for k, row in enumerate(heights)
    ]


def notes(run: Run, settings: Mapping[str, Any], genes: int) -> list[dict]:
    """The input's own notes, and what the limits left out."""
    limits, messages = settings["limits"], []
    if settings["stability"] == "exact" and genes > limits["exact_genes"]:
        messages.append(
            "Linearised stability stood in for the exact form in every network of more than "
            f"{limits['exact_genes']:,} genes (`limits.exact_genes`); {genes:,} were clustered."
        )
    return [
        *({"level": "warning", "condition": "", "message": message} for message in messages),
        *records(run.columns("inputs/notes")),
        *records(run.columns("inputs/annotation_notes")),
    ]
