from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.module_tables import describe_modules
from coexscale.results.expression import read_conditions
from coexscale.results.sweeps import SweepTables
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    conditions = read_conditions(files.expression)
    modules = SweepTables(files.summary, files.partitions)
    tables = describe_modules(conditions, modules, files.terms, files.gene_terms, params.settings)
    write_outputs(out, tables)
