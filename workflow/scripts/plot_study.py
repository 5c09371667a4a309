from typing import TYPE_CHECKING

from coexscale.figures.entropy import entropy_figure
from coexscale.figures.space import space_figure
from coexscale.figures.style import write_svg
from coexscale.orchestration.job import job
from coexscale.results.run import Run

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    run = Run.unfinished(files.conditions, params.sweeps)
    write_svg(out.entropy, entropy_figure, run)
    if out.space:
        write_svg(out.space, space_figure, run, params.coarse_clusters, params.seed)
