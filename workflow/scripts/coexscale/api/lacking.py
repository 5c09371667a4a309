"""Why a run lacks a file, and how to get it."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from coexscale.inputs.messages import some
from coexscale.pipeline.plan import Plan
from coexscale.results.upgrade import RELEASES, first_format_with

if TYPE_CHECKING:
    from coexscale.api.run import Run

_FIRST = ("inputs/conditions.parquet", "run.json")


def why_lacking(run: "Run", file: str) -> str:
    missing = f"{run.outdir / file} does not exist."
    if file in _FIRST or not all(map(run.has, _FIRST)):
        return (
            f"{missing} Name the `outdir` of a run. If this is one, finish it with `coexscale run`."
        )
    if run.format < (since := first_format_with(file)):
        release = RELEASES.get(since, f"after {max(RELEASES.values())}")
        return (
            f"{missing} The run is from coexscale {RELEASES[run.format]}, and that table came "
            f"with the release {release}. Run the study again with `coexscale run`."
        )
    plan = Plan(run.settings, run.described, on_disk=not run.is_in_memory)
    if not (task := plan.makers.get(file)):
        return (
            f"{missing} No run with these settings has that table. Its `distances` are "
            f"{some(run.distances)}, and its `variants` are {some(run.settings['variants'])}."
        )
    is_alone = "condition" in task.wildcards and not run.settings["single_conditions"]
    setting = plan.stages[task.name].needs or "single_conditions" * is_alone
    if run.is_in_memory:
        if not run.has("modules/sweep.parquet"):
            return f"{missing} `test_genes` stops after the tests. Use `cluster_study`."
        if setting == "single_conditions" and task in plan.needed_for(
            plan.outputs("sweep_network")
        ):
            return "No condition was clustered alone. Pass `single_conditions=True`."
        return f"{missing} Only the workflow writes it: see `coexscale run`."
    if setting == "single_conditions" and task.name == "sweep_network":
        folder = task.wildcards["condition"]
        missing = f"`{plan.folders[folder]}` was not clustered alone in {run.outdir}."
        file = f"conditions/{folder}/clusters.tsv"
    if task not in plan.needed_for(plan.default_targets()):
        command = f"`coexscale run {shlex.quote(Path(run.settings['outdir'], file).as_posix())}`"
        switch = f", or switch on `{setting}` in that config" * bool(setting)
        return f"{missing} Run {command} with the study's config{switch}."
    return f"{missing} `coexscale run` makes it, with the study's config."
