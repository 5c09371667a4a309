from typing import TYPE_CHECKING

from coexscale.figures.communities import community_figure
from coexscale.figures.scores import GO_SCORES, PROFILE_SCORES, score_figure
from coexscale.figures.style import write_svg
from coexscale.orchestration.job import job
from coexscale.results.run import Run

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    condition = Run.unfinished(files.conditions, params.sweeps).condition(params.condition)
    write_svg(out.communities, community_figure, condition, params.seed)
    write_svg(out.scores, score_figure, condition, PROFILE_SCORES)
    if out.go_scores:
        write_svg(out.go_scores, score_figure, condition, GO_SCORES)
