from typing import TYPE_CHECKING

from coexscale.inputs.messages import Notes
from coexscale.inputs.samples.preparation import read_expression
from coexscale.orchestration.job import job
from coexscale.pipeline.expression import tabulate_expression
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (_, params, out):
    notes = Notes()
    write_outputs(out, tabulate_expression(read_expression(params.settings, notes)))
    notes.log()
