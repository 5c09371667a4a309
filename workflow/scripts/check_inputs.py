from json import dumps
from typing import TYPE_CHECKING

from coexscale.notes import Notes
from coexscale.orchestration.job import job
from coexscale.orchestration.versions import software_versions
from coexscale.pipeline.check import check_inputs, study_size
from coexscale.pipeline.expression import tabulate_expression
from coexscale.pipeline.testing import test_genes
from coexscale.results.means import Model
from coexscale.results.writing import write_outputs
from coexscale.settings import complete_settings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (_, _, out):
    notes = Notes()
    study = check_inputs(complete_settings(snakemake.config), notes)
    texts = {"checked": study_size(study), "versions": dumps(software_versions())}
    tables = tabulate_expression(study)
    del study  # its matrices are as large as the table
    write_outputs(out, tables | test_genes(Model.of_tables(tables)) | texts)
