from json import dumps
from typing import TYPE_CHECKING

from coexscale.inputs.messages import Notes
from coexscale.inputs.samples.study import read_study
from coexscale.orchestration.job import job
from coexscale.orchestration.versions import software_versions
from coexscale.pipeline.expression import tabulate_expression
from coexscale.pipeline.preparation import prepare
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (_, params, out):
    notes = Notes()
    tables = tabulate_expression(prepare(read_study(params.settings, notes), params.settings))
    write_outputs(out, tables | {"versions": dumps(software_versions())})
    notes.log()
