from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.ranking import rank_genes
from coexscale.results.means import Model
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    tables = rank_genes(files.expression, Model.of(files), params.settings, snakemake.threads)
    write_outputs(out, tables)
