"""Testing every gene: its whole course, and each time on its own."""

import numpy as np
import pyarrow as pa

from coexscale.compiled.threads import single_blas_thread
from coexscale.genes.contrasts import Question
from coexscale.genes.means import CellMeans
from coexscale.genes.testing import departure_from_level, departure_from_zero, q_values
from coexscale.results import schemas
from coexscale.results.means import Model
from coexscale.results.tables import from_parts, make_table


def test_genes(model: Model) -> tuple[pa.Table, pa.Table]:
    """The tables of the tests and of the contrasts."""
    estimates, comparisons = model.estimates(), model.comparisons
    genes, below_limit = pa.array(model.genes, pa.string()), model.below_limit()
    tests, contrasts = [from_parts(schemas.TESTS)], [from_parts(schemas.CONTRASTS)]
    if estimates.has_errors:
        with single_blas_thread():
            tests += [_course_test(genes, estimates, test) for test in comparisons.course_tests()]
            for question in comparisons.time_contrasts():
                contrasts += _time_contrasts(genes, estimates, below_limit, question)
    table = pa.concat_tables(contrasts)
    table = table if below_limit.any() else table.drop_columns("below_limit")
    return pa.concat_tables(tests), table


def _course_test(genes: pa.Array, estimates: CellMeans, question: Question) -> pa.Table:
    change, p_values = departure_from_level(estimates, question.contrast)
    about = {"test": question.name, "condition": question.condition}
    return _tested_rows(schemas.TESTS, genes, about, {"log2_change": change, "p_value": p_values})


def _time_contrasts(
    genes: pa.Array, estimates: CellMeans, below_limit: np.ndarray, question: Question
) -> list[pa.Table]:
    contrast, tables = question.contrast, []
    changes, errors, p_values = departure_from_zero(estimates, contrast)
    is_bound = contrast.draws_on(below_limit)
    for step, time in enumerate(contrast.times):
        figures = {
            "time": np.full(len(genes), time),
            "log2_change": changes[:, step],
            "standard_error": errors[:, step],
            "p_value": p_values[:, step],
            "below_limit": is_bound[:, step],
        }
        about = {"condition": question.condition, "against": question.against}
        tables.append(_tested_rows(schemas.CONTRASTS, genes, about, figures))
    return tables


def _tested_rows(
    schema: schemas.Schema, genes: pa.Array, about: dict[str, str], figures: dict[str, np.ndarray]
) -> pa.Table:
    """The table of the genes that took one test, with q-values adjusted within that test."""
    is_tested = np.isfinite(figures["p_value"])
    columns = {name: column[is_tested] for name, column in figures.items()}
    columns |= {"gene": genes.filter(is_tested), "q_value": q_values(columns["p_value"])}
    return make_table(schema, columns | about)
