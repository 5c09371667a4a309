"""The answer's clusters, each reduced to what one row of a page can show."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from coexscale.results.answer import Answer
from coexscale.results.digest import profiles
from coexscale.results.gene_tests import GeneTest
from coexscale.results.tables import positions

FIRM_MEMBERSHIP = 0.95


def mean_changes(answer: Answer) -> list[np.ndarray]:
    """Per course, clusters × times."""
    return [
        np.array([_mean(changes[genes]) for genes in answer.members])
        for changes in profiles(answer.courses)
    ]


def heat_rows(answer: Answer, most: int) -> list[np.ndarray]:
    """Per cluster its genes' z-scores, with neighbours averaged down to `most` rows."""
    scores = np.hstack(answer.z_scores)
    return [
        np.array([_mean(part) for part in np.array_split(scores[genes], min(most, len(genes)))])
        for genes in answer.members
    ]


def firm_share(answer: Answer, genes: np.ndarray | slice = slice(None)) -> float | None:
    """Of the genes that nearly always return to their cluster. None without replicates."""
    membership = answer.scale.membership[0, genes]
    return float(np.mean(membership >= FIRM_MEMBERSHIP)) if np.isfinite(membership).any() else None


def differing(
    answer: Answer, tests: Sequence[GeneTest], rule: Mapping[str, Any]
) -> dict[str, list[tuple[int, int]]]:
    """Per condition and cluster: how many of its genes pass `differs`, and how many took it."""
    rows, counts = positions(answer.run.model.genes, answer.genes), {}
    for test in tests:
        if test.name == "differs":
            passes, tested = test.passes(rule)[rows], test.tested[rows]
            counts[test.condition] = [(passes[g].sum(), tested[g].sum()) for g in answer.members]
    return counts


def _mean(rows: np.ndarray) -> np.ndarray:
    """NaN where most rows have no value: the few others would not speak for them."""
    seen = np.isfinite(rows)
    counts = seen.sum(axis=0)
    return rows.sum(axis=0, where=seen) / np.where(2 * counts >= len(rows), counts, np.nan)
