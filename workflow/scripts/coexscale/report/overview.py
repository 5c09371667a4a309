"""What the first page says in words: the findings, each recommendation, and the warnings."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from coexscale.profiles import sum_by_label
from coexscale.report.packing import records
from coexscale.results import legend
from coexscale.results.answer import Answer
from coexscale.results.condition import ConditionResults
from coexscale.results.run import Run

_SKETCHED_CLUSTERS = 12


def findings(answer: Answer) -> dict[str, Any]:
    facts = answer.run.facts("choice") | {
        "is_across_conditions": answer.condition is None,
        "reason": answer.reason,
        "clustered": len(answer.ids),
    }
    firm = (
        np.mean(answer.clustered["membership"] >= legend.FIRM_MEMBERSHIP) if answer.within() else 0
    )
    return facts | {"reproducibility": answer.facts.get("reproducibility"), "firm": firm}


def describe_condition(condition: ConditionResults) -> dict[str, Any]:
    sweep, signal = condition.preferred, condition.signal
    scale = sweep.preferred if sweep.summary["recommended"].any() else None
    return {
        "name": condition.name,
        "folder": condition.folder,
        "unit": condition.unit,
        "timeLabel": legend.time_label(condition.unit),
        "times": condition.times,
        "flat": int((~condition.expression.profiles.varying()).sum()),
        **{name: signal[name] for name in ("tested", "changed", "clustered", "message")},
        "hasSignal": signal["has_signal"],
        "distance": sweep.distance,
        "variant": sweep.variant,
        "reason": sweep.reason,
        "recommended": scale and {"name": scale.name, "count": len(scale.sizes)},
    }


def sketch(condition: ConditionResults) -> list[tuple[str, str]]:
    """The colour and SVG points of each cluster's mean curve, with x in 0 to 1 and y within ±1."""
    sweep, times = condition.preferred, condition.times
    if not sweep.summary["recommended"].any():
        return []
    scale, values = sweep.preferred, condition.values[legend.measure_of(sweep.distance)]
    means = (sum_by_label(values, scale.labels) / scale.sizes[:, None])[:_SKETCHED_CLUSTERS]
    across, heights = (times - times[0]) / np.ptp(times), -means / (abs(means).max() or 1)
    return [
        (legend.colour(k), " ".join(f"{x:.3f},{y:.3f}" for x, y in zip(across, row, strict=True)))
        for k, row in enumerate(heights)
    ]


def notes(run: Run, settings: Mapping[str, Any]) -> list[dict]:
    """The notes on the inputs and genes, and a warning if `limits.exact_genes` was exceeded."""
    genes, limit = len(run.selection.genes), settings["limits"]["exact_genes"]
    tables = map(run.columns, ("inputs/notes", "inputs/annotation_notes", "genes/notes"))
    listed = [{"code": ""} | note for table in tables for note in records(table)]
    if settings["stability"] == "exact" and genes > limit:
        message = (
            "Linearised stability stood in for the exact form in every network of more than "
            f"{limit:,} genes (`limits.exact_genes`); {genes:,} were clustered."
        )
        listed.append({"level": "warning", "condition": "", "message": message, "code": ""})
    return listed
