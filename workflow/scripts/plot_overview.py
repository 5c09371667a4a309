from typing import TYPE_CHECKING

from coexscale.figures.overview import overview_figure
from coexscale.orchestration.job import job
from coexscale.results.run import Run

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    figure = overview_figure(Run.unfinished(files.conditions, params.sweeps).answer)
    for path in out:
        figure.write(path)
