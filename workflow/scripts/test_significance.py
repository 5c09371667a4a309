from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.significance import test_significance
from coexscale.results.expression import Selection
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    condition = Selection.of(files).condition(params.condition)
    tables = test_significance(
        condition, files.network, files.directions, files.summaries, params.settings
    )
    write_outputs(out, tables)
