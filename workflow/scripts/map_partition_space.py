from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.partition_space import map_partition_space
from coexscale.results.sweeps import sweeps_by
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    conditions = sweeps_by(params.conditions, files.summaries, files.partitions)
    networks = sweeps_by(params.networks, files.network_summaries, files.network_partitions)
    tables = map_partition_space(
        files.genes, conditions, networks, params.settings, snakemake.threads
    )
    write_outputs(out, tables)
