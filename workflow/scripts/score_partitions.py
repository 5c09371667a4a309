from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.scores import score_partitions
from coexscale.results.expression import Selection
from coexscale.results.sweeps import SweepTables
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    condition = Selection.of(files).condition(params.condition)
    sweeps = map(SweepTables, files.summaries, files.partitions)
    tables = score_partitions(condition, sweeps, files.terms, files.gene_terms, params.settings)
    write_outputs(out, tables)
