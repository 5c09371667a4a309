from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.curves import fit_curves
from coexscale.results.run import Run
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    condition = Run.unfinished(files.conditions, params.sweeps).condition(params.condition)
    tables = fit_curves(condition, params.settings)
    write_outputs(out, tables)
