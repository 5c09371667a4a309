"""The stages that draw the paper's figures."""

from collections.abc import Callable
from functools import partial

from coexscale.figures.communities import community_figure
from coexscale.figures.entropy import entropy_figure
from coexscale.figures.page import Page, statement
from coexscale.figures.profiles import write_profiles
from coexscale.figures.scores import GO_SCORES, PROFILE_SCORES, score_figure
from coexscale.figures.space import space_figure
from coexscale.figures.style import styled
from coexscale.figures.sweeps import sweep_figure
from coexscale.pipeline.job import Job, Outputs
from coexscale.results.condition import ConditionResults

_OF_CONDITION: dict[str, Callable[[ConditionResults], Page]] = {
    "sweeps.svg": sweep_figure,
    "communities.svg": community_figure,
    "scores.svg": partial(score_figure, PROFILE_SCORES),
    "go_scores.svg": partial(score_figure, GO_SCORES),
}
_OF_STUDY = {"entropy.svg": entropy_figure, "partition_space.svg": space_figure}


@styled()
def plot_condition(job: Job) -> Outputs:
    condition, files = ConditionResults(job, job.condition), job.task.writes
    if not condition.has_clusters:
        return dict.fromkeys(files, statement(condition.name, [condition.signal["message"]]).write)
    drawn = {file: draw(condition).write for file, draw in _OF_CONDITION.items() if file in files}
    return drawn | {"profiles.pdf": partial(write_profiles, condition)}


plot_details = plot_condition  # its stage declares other files


@styled()
def plot_study(job: Job) -> Outputs:
    return {file: _OF_STUDY[file](job).write for file in job.task.writes}
