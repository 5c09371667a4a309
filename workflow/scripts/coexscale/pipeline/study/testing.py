"""Testing every gene: its whole course, and each time on its own."""

import numpy as np
import pyarrow as pa

from coexscale.compiled.threads import single_blas_thread
from coexscale.genes.contrasts import Question
from coexscale.genes.testing import departure_from_level, departure_from_zero, q_values
from coexscale.results import schemas
from coexscale.results.means import Model
from coexscale.results.tables import from_parts, make_table


def test_genes(model: Model) -> tuple[pa.Table, pa.Table]:
    """The tables of the tests and of the contrasts."""
    estimates, comparisons = model.estimates(), model.comparisons
    genes, below_limit = pa.array(model.genes, pa.string()), model.below_limit()
    tests, contrasts = [from_parts(schemas.TESTS)], [from_parts(schemas.CONTRASTS)]
    with single_blas_thread():
        for question in comparisons.course_tests() if estimates.has_errors else ():
            change, p_values = departure_from_level(estimates, question.contrast)
            figures = {"log2_change": change, "p_value": p_values}
            tests.append(_tested_rows(schemas.TESTS, genes, question, figures))
        for question in comparisons.time_contrasts() if estimates.has_errors else ():
            changes, errors, p_values = departure_from_zero(estimates, question.contrast)
            is_bound = question.contrast.draws_on(below_limit)
            for step, time in enumerate(question.contrast.times):
                figures = {
                    "time": np.full(len(genes), time),
                    "log2_change": changes[:, step],
                    "standard_error": errors[:, step],
                    "p_value": p_values[:, step],
                    "below_limit": is_bound[:, step],
                }
                contrasts.append(_tested_rows(schemas.CONTRASTS, genes, question, figures))
    table = pa.concat_tables(contrasts)
    table = table if below_limit.any() else table.drop_columns("below_limit")
    return pa.concat_tables(tests), table


def _tested_rows(
    schema: schemas.Schema, genes: pa.Array, question: Question, figures: dict[str, np.ndarray]
) -> pa.Table:
    """The table of the genes that took one test, with q-values adjusted within that test."""
    is_tested = np.isfinite(figures["p_value"])
    columns = {name: column[is_tested] for name, column in figures.items()}
    columns |= {"gene": genes.filter(is_tested), "q_value": q_values(columns["p_value"])}
    about = {"test": question.name, "condition": question.condition, "against": question.against}
    return make_table(schema, columns | about)
