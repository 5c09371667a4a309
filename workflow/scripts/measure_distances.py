from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.distances import measure_distances
from coexscale.results.expression import Selection
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    condition = Selection.of(files).condition(params.condition)
    tables = measure_distances(
        condition, snakemake.wildcards.distance, params.settings, snakemake.threads
    )
    write_outputs(out, tables)
