"""Running stages: one job for Snakemake, or all that some files need in this process."""

from collections.abc import Iterable, Mapping
from importlib import import_module
from typing import Any

from coexscale.notes import Notes
from coexscale.pipeline.job import Job
from coexscale.pipeline.plan import Plan
from coexscale.text.stored import with_words


def run_job(job: Job) -> dict[str, Any]:
    """The contents of the job's files, by their paths in `outdir`."""
    task = job.task
    contents = getattr(import_module(f"coexscale.{task.module}"), task.name)(job)
    paths = zip(task.outputs, task.writes, strict=True)
    return {path: with_words(contents[file]) for path, file in paths}


def run_in_memory(
    plan: Plan, targets: Iterable[str], given: Mapping[str, Any]
) -> tuple[dict[str, Any], Notes]:
    """The contents of the targets and of all files before them, and the notes of those jobs."""
    held, notes = dict[str, Any](), Notes()
    for task in plan.needed_for(targets):
        job = Job(plan.settings["outdir"], task, held, given, plan.settings["threads"])
        # A function would write a file, and could not be pickled with the run.
        held |= {path: content for path, content in run_job(job).items() if not callable(content)}
        notes += job.notes
    return held, notes
