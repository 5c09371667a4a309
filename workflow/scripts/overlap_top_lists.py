from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.top_lists import overlap_top_lists
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    tables = overlap_top_lists(
        files.ranking, files.selected, files.terms, files.gene_terms, params.settings
    )
    write_outputs(out, tables)
