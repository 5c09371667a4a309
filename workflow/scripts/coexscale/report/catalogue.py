"""Every gene of the study for the search: why it was left out, its tests and its courses."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from coexscale.report.answer_chunk import course_chunk
from coexscale.report.packing import Chunks, fields, log10, rounded
from coexscale.results.courses import FittedCourse, courses_of
from coexscale.results.gene_tests import GeneTest, overall_test
from coexscale.results.run_tables import RunTables
from coexscale.results.tables import positions

# In genes × cells. A larger study's report has curves only for the clustered genes.
_ROOM_FOR_COURSES = 2_000_000


def add_catalogue(chunks: Chunks, run: RunTables, tests: Sequence[GeneTest]) -> np.ndarray:
    """Return all genes, the clustered ones first so that their rows match the explorer's arrays."""
    model, left_out = run.model, run.columns("genes/left_out")
    genes = np.r_[run.selection.genes, left_out["gene"]]
    cells = sum(len(course.times) for course in model.courses.values())
    fits = len(model.genes) * cells <= _ROOM_FOR_COURSES
    usable = {
        "rows": positions(model.genes, genes),
        "tests": [_test(test) for test in (overall_test(run), *tests)],
        "courses": list(map(_course, courses_of(run, None, model.genes))) if fits else [],
    }
    chunks.add("reasons", left_out["reason"])
    chunks.add("usable", usable)
    return genes


def reason_counts(run: RunTables) -> list[tuple[str, int]]:
    reasons = run.columns("genes/left_out")["reason"]
    return Counter(why.partition(":")[0] for why in reasons).most_common()


def _course(course: FittedCourse) -> dict:
    marked = np.flatnonzero(course.below_limit.any(axis=1)).tolist()
    times = {gene: np.flatnonzero(course.below_limit[gene]) for gene in marked}
    return course_chunk(course, course.profiles) | {"belowLimit": times}


def _test(test: GeneTest) -> dict:
    figures = {"change": rounded(test.log2_change, 2), "log10q": rounded(log10(test.q_value), 3)}
    return fields(test, "name", "condition", "question") | figures
