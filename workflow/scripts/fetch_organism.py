from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.annotations import fetch_organism
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    write_outputs(out, fetch_organism(files.expression, params.settings, params.attempt))
