from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.testing import test_genes
from coexscale.results.means import Model
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, _, out):
    tables = test_genes(Model.of(files))
    write_outputs(out, tables)
