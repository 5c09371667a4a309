"""The answer on the page: a row of words per cluster, and the chunk behind its pictures."""

from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

import numpy as np

from coexscale.report.packing import rounded
from coexscale.results import legend
from coexscale.results.answer import Answer, Course
from coexscale.results.answer_digest import differing, firm_share, heat_rows, mean_changes
from coexscale.results.gene_tests import GeneTest

_TYPICAL_GENES, _TOP_TERMS, _HEAT_ROWS = 8, 3, 80


def answer_rows(answer: Answer) -> list[dict]:
    terms = answer.enrichment()
    # A plain gene list's name says the least.
    best = np.argsort(terms["aspect"] == "gene_set", kind="stable")
    best = best[terms["folded_under"][best] == ""]
    return [
        {
            "colour": legend.colour(k),
            "size": len(genes),
            "firm": firm_share(answer, genes),
            "address": _address(answer, k + 1),
            "genes": [(answer.genes[g], answer.symbols[g]) for g in genes[:_TYPICAL_GENES]],
            "terms": [
                {name: column[row] for name, column in terms.items()}
                for row in best[terms["cluster"][best] == k + 1][:_TOP_TERMS]
            ],
        }
        for k, genes in enumerate(answer.members)
    ]


def answer_chunk(answer: Answer, tests: Sequence[GeneTest], rule: Mapping[str, Any]) -> dict:
    differ = differing(answer, tests, rule)
    return {
        "noun": answer.noun,
        "clusters": [
            {"size": len(genes), "address": _address(answer, k + 1), "heat": rounded(heat, 1)}
            for k, (genes, heat) in enumerate(
                zip(answer.members, heat_rows(answer, _HEAT_ROWS), strict=True)
            )
        ],
        "courses": [
            course_chunk(course, means) | {"differing": differ.get(course.condition)}
            for course, means in zip(answer.courses, mean_changes(answer), strict=True)
        ],
    }


def course_chunk(course: Course, changes: np.ndarray) -> dict:
    about = {
        name: getattr(course, name) for name in ("condition", "role", "against", "times", "unit")
    }
    return about | {"changes": rounded(changes, 2)}


def _address(answer: Answer, cluster: int) -> str:
    """Of the cluster in the explorer, which opens at the recommended scale."""
    if answer.condition is None:
        return f"#modules?cluster={cluster}"
    choices = {
        "condition": answer.run.conditions.index(answer.condition),
        "distance": answer.run.distances[0],
        "variant": "undirected",
        "cluster": cluster,
    }
    return f"#clusters?{urlencode(choices)}"
