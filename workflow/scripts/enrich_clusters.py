from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.enrichment import enrich_clusters
from coexscale.results.sweeps import sweeps_by
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    sweeps = sweeps_by(params.sweeps, files.summaries, files.partitions)
    tables = enrich_clusters(files.genes, sweeps, files.terms, files.gene_terms, params.settings)
    write_outputs(out, tables)
