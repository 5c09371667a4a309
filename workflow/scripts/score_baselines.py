from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.baselines import score_baselines
from coexscale.results.expression import Selection
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    condition = Selection.of(files).condition(params.condition)
    tables = score_baselines(condition, files.tree, files.terms, files.gene_terms, params.settings)
    write_outputs(out, tables)
