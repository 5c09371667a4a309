from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.modules import find_modules
from coexscale.results.expression import read_conditions
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    tables = find_modules(read_conditions(files.expression), params.settings, snakemake.threads)
    write_outputs(out, tables)
