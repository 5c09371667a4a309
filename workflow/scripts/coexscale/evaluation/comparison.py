"""Which of two methods scores better, over the cluster counts that both reach."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product

import numpy as np

from coexscale.evaluation.scores import SCORES
from coexscale.stability.agreement import adjusted_mutual_information, normalised_variation
from coexscale.stability.scales import Sweep

# `n_clusters` in rising order without repeats, and each score.
Curve = Mapping[str, np.ndarray]

BASELINES = ("bhc", "kmeans", "ward")
_TIE = 1e-12


def contests(distances: Sequence[str]) -> list[tuple[str, str]]:
    distances = sorted(distances)
    return [
        *combinations(distances, 2),
        *product(BASELINES, distances),
        *((name, f"{name}_directed") for name in distances),
        *((f"{name}_directed", f"{name}_directed_csi") for name in distances),
    ]


def win_shares(
    conditions: Sequence[Mapping[str, Curve]], pairs: Sequence[tuple[str, str]]
) -> Iterator[dict]:
    """How often each method of a pair scores better, over all conditions and common counts.

    `difference` is the second method's mean lead.
    """
    for first, second in pairs:
        rivals = [
            (c[first], c[second])
            for c in conditions
            if all(name in c and len(c[name]["n_clusters"]) for name in (first, second))
        ]
        for score in SCORES if rivals else ():
            values = np.hstack([_on_common_counts(*curves, score) for curves in rivals])
            values = values[:, np.isfinite(values).all(axis=0)]
            if not values.size:
                continue
            lead = (values[1] - values[0]) * (-1 if score == "separation" else 1)
            yield {
                "first": first,
                "second": second,
                "score": score,
                "first_share": np.mean(lead < -_TIE),
                "second_share": np.mean(lead > _TIE),
                "first_mean": values[0].mean(),
                "second_mean": values[1].mean(),
                "difference": lead.mean(),
            }


def _on_common_counts(first: Curve, second: Curve, score: str) -> np.ndarray:
    ranges = [curve["n_clusters"] for curve in (first, second)]
    counts = np.arange(max(2, *(r[0] for r in ranges)), min(r[-1] for r in ranges) + 1)
    return np.array([np.interp(counts, c["n_clusters"], c[score]) for c in (first, second)])


def nearest_scales(sweep: Sweep, genes: np.ndarray, labels: np.ndarray) -> Iterator[dict]:
    """The sweep's partition that is most like BHC's `labels` of these `genes`, by AMI and NVI."""
    if not len(labels):
        return
    renumbered = [np.unique(row[genes], return_inverse=True)[1] for row in sweep.labels]
    stacked = np.vstack([*renumbered, labels])
    ami = adjusted_mutual_information(stacked, skip=len(renumbered))[-1, :-1]
    nvi = normalised_variation(stacked, skip=len(renumbered))[-1, :-1]
    for measure, values, row in (("ami", ami, ami.argmax()), ("nvi", nvi, nvi.argmin())):
        yield {
            "measure": measure,
            "bhc_clusters": labels.max() + 1,
            "markov_time": sweep.times[row],
            "n_clusters": sweep.n_clusters[row],
            "value": values[row],
        }
