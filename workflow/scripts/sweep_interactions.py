from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.interactions import sweep_interactions
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    tables = sweep_interactions(files.interactions, params.settings, snakemake.threads)
    write_outputs(out, tables)
