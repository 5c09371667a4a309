from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.module_tables import describe_modules
from coexscale.results.annotations import Knowledge
from coexscale.results.expression import Selection
from coexscale.results.means import Model
from coexscale.results.sweeps import SweepTables
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    selection, usable = Selection.of(files), Model.of(files).genes
    modules = SweepTables(files.summary, files.partitions)
    tables = describe_modules(selection, usable, modules, Knowledge.of(files), params.settings)
    write_outputs(out, tables)
