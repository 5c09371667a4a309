from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.selection import select_genes
from coexscale.results.means import Model
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    tables = select_genes(
        files.expression,
        Model.of(files),
        files.tests,
        files.ranking or None,
        files.listed,
        files.excluded,
        params.settings,
    )
    write_outputs(out, tables)
