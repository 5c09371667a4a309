"""The samples of a run with their quality, read for display."""

from dataclasses import dataclass

import numpy as np

from coexscale.inputs.formats.times import UNIT_MINUTES
from coexscale.results.run_tables import RunTables
from coexscale.results.tables import Columns, positions, rows_of, where


@dataclass(frozen=True)
class SampleChecks:
    """A row per sample. A sample that several conditions share has one row, which names them."""

    samples: Columns
    covariates: Columns
    pc_shares: np.ndarray


def read_sample_checks(run: RunTables) -> SampleChecks:
    table, described = run.columns("inputs/sample_quality"), run.columns("inputs/conditions")
    first = np.sort(np.unique(table["sample"], return_index=True)[1])
    samples = rows_of(table, first)
    units = described["typed_unit"][positions(described["condition"], samples["condition"])]
    served = [", ".join(table["condition"][table["sample"] == k]) for k in samples["sample"]]
    shares = np.array([samples.pop(f"pc{axis}_share")[0] for axis in (1, 2)])
    samples |= {
        "condition": np.array(served, object),
        "time": samples["time"] / [UNIT_MINUTES.get(unit, 1) for unit in units],
        "unit": units,
    }
    long = run.columns("inputs/covariates")
    covariates = {
        name: where(long, covariate=name)["value"][samples["sample"]]
        for name in dict.fromkeys(long["covariate"])
    }
    return SampleChecks(samples, covariates, shares)
