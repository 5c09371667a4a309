from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.exports import tabulate_clusters
from coexscale.results.run import Run
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    condition = Run.unfinished(files.conditions, params.sweeps).condition(params.condition)
    tables = tabulate_clusters(condition)
    write_outputs(out, tables)
