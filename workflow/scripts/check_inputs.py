from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.check import check_inputs
from coexscale.results.writing import write_outputs
from coexscale.settings import complete_settings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (_, _, out):
    write_outputs(out, {"checked": check_inputs(complete_settings(snakemake.config))})
