"""The stage that turns the samples into tables."""

import pyarrow as pa

from coexscale.inputs.samples.preparation import Prepared
from coexscale.results import schemas
from coexscale.results.tables import make_table
from coexscale.results.writing import Outputs


def tabulate_expression(prepared: Prepared) -> Outputs:
    by_condition = prepared.expression.groupby("condition", sort=False)
    return {
        "expression": pa.concat_tables(
            make_table(schemas.EXPRESSION, rows) for _, rows in by_condition
        ),
        "conditions": make_table(schemas.CONDITIONS, prepared.conditions),
        "samples": make_table(schemas.SAMPLES, prepared.samples),
        "excluded": make_table(schemas.EXCLUDED, prepared.excluded),
        "notes": make_table(schemas.NOTES, prepared.notes),
        "listed": make_table(schemas.GENES, prepared.listed),
        "symbols": make_table(schemas.SYMBOLS, prepared.symbols),
    }
