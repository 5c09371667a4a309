"""What the first page says in words: the findings, and each recommendation."""

from pathlib import Path
from typing import Any

import numpy as np

from coexscale.notes import Notes
from coexscale.profiles import cluster_means
from coexscale.results import legend
from coexscale.results.answer import Answer
from coexscale.results.condition import ConditionResults
from coexscale.results.sweeps import recommendation
from coexscale.text.reasons import reason

_SKETCHED_CLUSTERS = 12


def findings(answer: Answer, notes: Notes) -> dict[str, Any]:
    facts = notes.facts("choice") | {"reason": reason(answer.facts), "clustered": len(answer.ids)}
    firm = (
        np.mean(answer.clustered["membership"] >= legend.FIRM_MEMBERSHIP) if answer.within() else 0
    )
    return facts | {"reproducibility": answer.facts.get("reproducibility"), "firm": firm}


def describe_condition(condition: ConditionResults) -> dict[str, Any]:
    signal = condition.signal
    return {
        "name": condition.name,
        "folder": Path(condition.folder).name,
        "unit": condition.unit,
        "timeLabel": legend.time_label(condition.unit),
        "times": condition.times,
        **{name: signal[name] for name in ("tested", "changed", "clustered", "message")},
        "hasSignal": signal["has_signal"],
        "hasClusters": False,
    }


def describe_clusters(condition: ConditionResults) -> dict[str, Any]:
    """What more there is to say of a condition that was clustered alone."""
    sweep, advice = condition.preferred, recommendation(condition.preferred.summary)
    return {
        "hasClusters": condition.has_clusters,
        "flat": int((~condition.chosen.clustered().profiles.varying()).sum()),
        "distance": sweep.distance,
        "variant": sweep.variant,
        "reason": reason(advice),
        "recommended": advice["clusters"]
        and {"name": sweep.preferred.name, "count": advice["clusters"]},
        "sketch": _sketch(condition) if advice["clusters"] else [],
    }


def _sketch(condition: ConditionResults) -> list[tuple[str, str]]:
    """The colour and SVG points of each cluster's mean curve, with x in 0 to 1 and y within ±1."""
    sweep, times = condition.preferred, condition.times
    means = cluster_means(condition.values[sweep.measure], sweep.preferred.clustered().labels)
    means = means[:_SKETCHED_CLUSTERS]
    across, heights = (times - times[0]) / np.ptp(times), -means / (abs(means).max() or 1)
    return [
        (legend.colour(k), " ".join(f"{x:.3f},{y:.3f}" for x, y in zip(across, row, strict=True)))
        for k, row in enumerate(heights)
    ]
