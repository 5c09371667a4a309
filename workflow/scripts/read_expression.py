from json import dumps
from typing import TYPE_CHECKING

from coexscale.inputs.messages import Notes
from coexscale.orchestration.job import job
from coexscale.orchestration.versions import software_versions
from coexscale.pipeline.check import check_inputs, study_size
from coexscale.pipeline.expression import tabulate_expression
from coexscale.results.writing import write_outputs
from coexscale.settings import complete_settings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (_, _, out):
    notes = Notes()
    study = check_inputs(complete_settings(snakemake.config), notes)
    texts = {"checked": study_size(study), "versions": dumps(software_versions())}
    write_outputs(out, tabulate_expression(study) | texts)
    notes.log()
