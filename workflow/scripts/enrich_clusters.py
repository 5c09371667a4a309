from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.enrichment import enrich_clusters
from coexscale.results.annotations import Knowledge
from coexscale.results.expression import Selection
from coexscale.results.means import Model
from coexscale.results.sweeps import sweeps_by
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    genes, usable = Selection.of(files).genes, Model.of(files).genes
    sweeps = sweeps_by(params.sweeps, files.summaries, files.partitions)
    tables = enrich_clusters(genes, usable, sweeps, Knowledge.of(files), params.settings)
    write_outputs(out, tables)
