"""The stages that draw the paper's figures."""

from functools import partial

from coexscale.figures.communities import community_figure
from coexscale.figures.entropy import entropy_figure
from coexscale.figures.profiles import profile_pages
from coexscale.figures.scores import GO_SCORES, PROFILE_SCORES, score_figure
from coexscale.figures.space import space_figure
from coexscale.figures.style import write_pdf, write_svg
from coexscale.figures.sweeps import sweep_figure
from coexscale.pipeline.job import Job, Outputs
from coexscale.results.condition import ConditionResults


def plot_condition(job: Job) -> Outputs:
    condition = ConditionResults(job, job.condition)
    return {
        "sweeps.svg": partial(write_svg, sweep_figure, [condition]),
        "profiles.pdf": partial(write_pdf, profile_pages, [condition]),
    }


def plot_details(job: Job) -> Outputs:
    condition = ConditionResults(job, job.condition)
    return {
        "communities.svg": partial(write_svg, community_figure, [condition]),
        "scores.svg": partial(write_svg, score_figure, [condition, PROFILE_SCORES]),
        "go_scores.svg": partial(write_svg, score_figure, [condition, GO_SCORES]),
    }


def plot_study(job: Job) -> Outputs:
    return {
        "entropy.svg": partial(write_svg, entropy_figure, [job]),
        "partition_space.svg": partial(write_svg, space_figure, [job]),
    }
