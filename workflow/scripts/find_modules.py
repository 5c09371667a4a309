from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.modules import find_modules
from coexscale.results.expression import Selection
from coexscale.results.means import Model
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    tables = find_modules(Selection.of(files), Model.of(files), params.settings, snakemake.threads)
    write_outputs(out, tables)
