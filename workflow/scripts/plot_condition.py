from typing import TYPE_CHECKING

from coexscale.figures.profiles import profile_pages
from coexscale.figures.style import write_pdf, write_svg
from coexscale.figures.sweeps import sweep_figure
from coexscale.orchestration.job import job
from coexscale.results.run import Run

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    condition = Run.unfinished(files.conditions, params.sweeps).condition(params.condition)
    write_svg(out.sweeps, sweep_figure, condition)
    write_pdf(out.profiles, profile_pages, condition)
