"""The samples of a run with their quality, for the page."""

import numpy as np

from coexscale.inputs.formats.times import UNIT_MINUTES
from coexscale.report.packing import records
from coexscale.results.run_tables import RunTables
from coexscale.results.tables import rows_of, where


def sample_chunk(run: RunTables) -> dict:
    """A sample that several conditions share has one row, which names them all."""
    table, long = run.columns("inputs/sample_quality"), run.columns("inputs/covariates")
    samples = rows_of(table, np.sort(np.unique(table["sample"], return_index=True)[1]))
    units = [run.described[name]["typed_unit"] for name in samples["condition"]]
    served = [", ".join(table["condition"][table["sample"] == k]) for k in samples["sample"]]
    times = samples["time"] / [UNIT_MINUTES.get(unit, 1) for unit in units]
    samples |= {"condition": np.array(served), "time": times, "unit": np.array(units)}
    covariates = [
        (name, where(long, covariate=name)["value"][samples["sample"]])
        for name in dict.fromkeys(long["covariate"])
    ]
    return {"rows": records(samples), "covariates": covariates}
