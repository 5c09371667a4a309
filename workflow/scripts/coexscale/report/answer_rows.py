"""The answer on the first page: a table row for each cluster, and the data for its pictures."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from coexscale.profiles import cluster_means
from coexscale.report.packing import records, rounded
from coexscale.results import legend
from coexscale.results.answer import Answer, Cluster
from coexscale.results.courses import FittedCourse, z_scores
from coexscale.results.gene_tests import GeneTest
from coexscale.results.tables import positions, rows_of

_LEADING_GENES, _TOP_TERMS, _HEAT_ROWS = 8, 3, 80


def answer_rows(answer: Answer) -> list[dict]:
    """A row for each cluster, with its `subclusters`. `place` is its position in the chunk."""
    places = {
        cluster.name: place for place, cluster in enumerate(answer.within() + answer.subclusters)
    }

    def row(cluster: Cluster) -> dict:
        return {
            **{key: getattr(cluster, key) for key in ("name", "pattern", "is_doubtful")},
            "place": places[cluster.name],
            "colour": legend.colour(int(cluster.parent or cluster.name) - 1),
            "size": len(cluster.rows),
            "reproducibility": None
            if np.isnan(cluster.reproducibility)
            else cluster.reproducibility,
            "address": _address(answer, cluster),
            "genes": [(answer.ids[g], answer.symbols[g]) for g in cluster.leading[:_LEADING_GENES]],
            "terms": records(rows_of(cluster.terms, slice(_TOP_TERMS))),
            "subclusters": list(map(row, answer.within(cluster.name))),
        }

    return list(map(row, answer.within()))


def answer_chunk(answer: Answer, tests: Sequence[GeneTest], rule: Mapping[str, Any]) -> dict:
    """The data for the answer's pictures. `changes` has the clusters, then the subclusters."""
    clusters, count = answer.within() + answer.subclusters, len(answer.within())
    scores = np.hstack(z_scores(answer.courses))
    rows = positions(answer.run.selection.genes, answer.ids)
    described = [
        {
            **{key: getattr(cluster, key) for key in ("name", "pattern")},
            "size": len(cluster.rows),
            "address": _address(answer, cluster),
            "genes": rows[cluster.leading],
            "heat": rounded(_averaged(scores[cluster.rows]), 1),
        }
        for cluster in clusters
    ]
    differing = _differing(answer, tests, rule)
    return {
        "clusters": described[:count],
        "subclusters": described[count:],
        "courses": [
            course_chunk(
                course, np.array([cluster.curves[course.condition][1] for cluster in clusters])
            )
            | {"differing": differing.get(course.condition)}
            for course in answer.courses
        ],
    }


def course_chunk(course: FittedCourse, changes: np.ndarray) -> dict:
    about = {
        name: getattr(course, name) for name in ("condition", "role", "against", "times", "unit")
    }
    return about | {"changes": rounded(changes, 2)}


def _averaged(scores: np.ndarray) -> np.ndarray:
    """The rows of a heat map, with neighbouring genes averaged where there are too many."""
    return cluster_means(
        scores, np.arange(len(scores)) * min(_HEAT_ROWS, len(scores)) // len(scores)
    )


def _differing(
    answer: Answer, tests: Sequence[GeneTest], rule: Mapping[str, Any]
) -> dict[str, list[tuple[int, int]]]:
    """For each condition and cluster, how many genes pass `differs` and how many were tested."""
    rows, counts = positions(answer.run.model.genes, answer.ids), {}
    for test in tests:
        if test.name == "differs":
            passes, tested = test.passes(rule)[rows], test.tested[rows]
            counts[test.condition] = [
                (passes[cluster.rows].sum(), tested[cluster.rows].sum())
                for cluster in answer.within()
            ]
    return counts


def _address(answer: Answer, cluster: Cluster) -> str | None:
    """The link to a cluster in the explorer, which opens at the recommended clustering."""
    if cluster.parent or not answer.facts["is_recommended"]:
        return None
    return f"#modules?cluster={cluster.name}"
