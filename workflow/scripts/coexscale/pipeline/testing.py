"""The stage that tests every gene."""

import numpy as np
import pyarrow as pa

from coexscale.compiled.threads import single_blas_thread
from coexscale.genes.testing import departure_from_level, q_values
from coexscale.results import schemas
from coexscale.results.means import Model
from coexscale.results.tables import make_table
from coexscale.results.writing import Outputs


def test_genes(model: Model) -> Outputs:
    """`changes` in each condition, and `differs` from the control or else from the reference."""
    found, courses = model.estimates(), model.courses
    other = model.role("control") or model.role("reference")
    contrasts = {("changes", name): own for name, own in courses.items()}
    contrasts |= {
        ("differs", name): own.against(courses[str(other)])
        for name, own in courses.items()
        if name != other
    }
    tables = [schemas.TESTS.empty_table()]
    for (test, name), contrast in contrasts.items() if found.has_errors else ():
        with single_blas_thread():
            change, p_value = departure_from_level(found, contrast)
        known = np.isfinite(p_value)
        columns = {
            "gene": model.genes,
            "log2_change": change,
            "p_value": p_value,
            "q_value": q_values(p_value),
        }
        tested = {key: column[known] for key, column in columns.items()}
        tables.append(make_table(schemas.TESTS, tested | {"test": test, "condition": name}))
    return dict.fromkeys(("tests", "table"), pa.concat_tables(tables))
