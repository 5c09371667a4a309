from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.report.page import write_report
from coexscale.results.run import Run

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    write_report(out.report, Run.unfinished(files.conditions, params.sweeps))
