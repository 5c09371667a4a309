"""Every gene of the study for the search: its names, why it was left out, its tests and courses."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from coexscale.report.answer_rows import course_chunk
from coexscale.report.packing import Chunks, rounded
from coexscale.results.courses import courses_of
from coexscale.results.gene_tests import GeneTest, overall_test
from coexscale.results.run_tables import RunTables
from coexscale.results.tables import positions

# In genes × cells. A larger study's report has curves only for the clustered genes.
_ROOM_FOR_COURSES = 2_000_000
_SMALLEST_Q = 1e-300


class Catalogue:
    """All genes, the clustered ones first so that their rows match the explorer's arrays."""

    def __init__(self, run: RunTables) -> None:
        left_out = run.columns("genes/left_out")
        self._run = run
        self._genes = np.r_[run.selection.genes, left_out["gene"]]
        self._reasons = left_out["reason"]

    def names(self) -> dict:
        return {
            "genes": self._genes,
            "symbols": self._run.symbols(self._genes),
            "chosen": len(self._run.selection.genes),
        }

    def rows_of(self, genes: np.ndarray) -> np.ndarray:
        return positions(self._genes, genes)

    def reason_counts(self) -> list[tuple[str, int]]:
        return Counter(why.partition(":")[0] for why in self._reasons).most_common()

    def chunks(self, tests: Sequence[GeneTest]) -> Chunks:
        model = self._run.model
        cells = sum(len(course.times) for course in model.courses.values())
        fits = len(model.genes) * cells <= _ROOM_FOR_COURSES
        courses = courses_of(self._run, None, model.genes) if fits else []
        yield "reasons", self._reasons
        yield (
            "usable",
            {
                "rows": positions(model.genes, self._genes),
                "tests": [_test(test) for test in (overall_test(self._run), *tests)],
                "courses": [
                    course_chunk(course, course.profiles)
                    | {"belowLimit": _marked_times(course.below_limit)}
                    for course in courses
                ],
            },
        )


def _marked_times(marks: np.ndarray) -> dict[int, np.ndarray]:
    return {
        gene: np.flatnonzero(marks[gene]) for gene in np.flatnonzero(marks.any(axis=1)).tolist()
    }


def _test(test: GeneTest) -> dict:
    return {
        "name": test.name,
        "condition": test.condition,
        "question": test.question,
        "change": rounded(test.log2_change, 2),
        "log10q": rounded(np.log10(np.maximum(test.q_value, _SMALLEST_Q)), 3),
    }
