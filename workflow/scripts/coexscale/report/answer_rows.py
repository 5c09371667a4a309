"""The answer on the page: a row of words per cluster, and the chunk behind its pictures."""

from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

import numpy as np

from coexscale.profiles import cluster_means
from coexscale.report.packing import records, rounded
from coexscale.results import legend
from coexscale.results.answer import Answer, Cluster
from coexscale.results.courses import Course, z_scores
from coexscale.results.gene_tests import GeneTest
from coexscale.results.tables import positions

_LEADING_GENES, _TOP_TERMS, _HEAT_ROWS = 8, 3, 80


def answer_rows(answer: Answer) -> list[dict]:
    """Each cluster, with its `subclusters`. `place` is the row's own in the chunk."""
    places = {own.name: place for place, own in enumerate(_in_turn(answer))}

    def row(own: Cluster) -> dict:
        return {
            **{key: getattr(own, key) for key in ("name", "pattern", "is_doubtful")},
            "place": places[own.name],
            "colour": legend.colour(int(own.parent or own.name) - 1),
            "size": len(own.rows),
            "reproducibility": None if np.isnan(own.reproducibility) else own.reproducibility,
            "address": _address(answer, own),
            "genes": [(answer.ids[g], answer.symbols[g]) for g in own.leading[:_LEADING_GENES]],
            "terms": records({key: column[:_TOP_TERMS] for key, column in own.terms.items()}),
            "subclusters": list(map(row, answer.within(own.name))),
        }

    return list(map(row, answer.within()))


def answer_chunk(answer: Answer, tests: Sequence[GeneTest], rule: Mapping[str, Any]) -> dict:
    """A course's `changes` are those of the clusters, and then those of the subclusters."""
    everyone, count = _in_turn(answer), len(answer.within())
    scores, rows = (
        np.hstack(z_scores(answer.courses)),
        positions(answer.run.selection.genes, answer.ids),
    )
    described = [
        {
            **{key: getattr(own, key) for key in ("name", "pattern")},
            "size": len(own.rows),
            "address": _address(answer, own),
            "genes": rows[own.leading],
            "heat": rounded(_averaged(scores[own.rows]), 1),
        }
        for own in everyone
    ]
    differing = _differing(answer, tests, rule)
    return {
        "noun": answer.noun,
        "clusters": described[:count],
        "subclusters": described[count:],
        "courses": [
            course_chunk(course, np.array([own.curves[course.condition][1] for own in everyone]))
            | {"differing": differing.get(course.condition)}
            for course in answer.courses
        ],
    }


def course_chunk(course: Course, changes: np.ndarray) -> dict:
    about = {
        name: getattr(course, name) for name in ("condition", "role", "against", "times", "unit")
    }
    return about | {"changes": rounded(changes, 2)}


def _in_turn(answer: Answer) -> list[Cluster]:
    return [
        *answer.within(),
        *(each for own in answer.within() for each in answer.within(own.name)),
    ]


def _averaged(scores: np.ndarray) -> np.ndarray:
    """Neighbouring genes share a row where there are too many."""
    return cluster_means(
        scores, np.arange(len(scores)) * min(_HEAT_ROWS, len(scores)) // len(scores)
    )


def _differing(
    answer: Answer, tests: Sequence[GeneTest], rule: Mapping[str, Any]
) -> dict[str, list[tuple[int, int]]]:
    """Per condition and cluster: how many of its genes pass `differs`, and how many took it."""
    rows, counts = positions(answer.run.model.genes, answer.ids), {}
    for test in tests:
        if test.name == "differs":
            passes, tested = test.passes(rule)[rows], test.tested[rows]
            counts[test.condition] = [
                (passes[own.rows].sum(), tested[own.rows].sum()) for own in answer.within()
            ]
    return counts


def _address(answer: Answer, own: Cluster) -> str | None:
    """Of the cluster in the explorer, which opens at the recommended scale."""
    if own.parent or not answer.facts["is_recommended"]:
        return None
    cluster = own.name
    if answer.condition is None:
        return f"#modules?cluster={cluster}"
    choices = {
        "condition": answer.run.conditions.index(answer.condition),
        "distance": answer.run.distances[0],
        "variant": "undirected",
        "cluster": cluster,
    }
    return f"#clusters?{urlencode(choices)}"
