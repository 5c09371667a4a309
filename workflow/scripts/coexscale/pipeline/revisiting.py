"""Answers of a finished run other than the stored one, such as with more clusters."""

from dataclasses import replace

from coexscale.errors import InputError
from coexscale.pipeline.answer import describe_cut
from coexscale.pipeline.cuts import Cut, Cutter
from coexscale.results.answer import Answer
from coexscale.results.run import Run
from coexscale.results.writing import Outputs
from coexscale.settings import default_settings


def cutter_of(run: Run, condition: str | None) -> Cutter:
    if not run.has("inputs/means"):
        raise InputError(
            f"{run.outdir} is from an earlier coexscale, which kept no fitted means. "
            "Run the study again with `coexscale run`, or use `coexscale export --clusters`."
        )
    return Cutter.of(run, default_settings() | run.record["config"], condition)


def recommended_answer(run: Run) -> Outputs:
    """Decide the answer of a run in format 2, which stored none."""
    cutter = cutter_of(run, None)
    return describe_cut(cutter, cutter.recommended())


def chosen_answer(
    run: Run, nearest: int | None, exactly: int | None, condition: str | None
) -> Answer:
    if nearest is not None and exactly is not None:
        raise InputError("`clusters` and `exactly` both give the number of clusters. Use one.")
    for name, count in (("clusters", nearest), ("exactly", exactly)):
        if count is not None and count < 1:
            raise InputError(f"`{name}` is {count}. Ask for 1 or more.")
    if exactly and exactly % 1:
        raise InputError(f"`exactly` is {exactly}. Ask for a whole number.")
    if not (nearest or exactly or condition) and run.has("answer/scale"):
        return run.answer
    cutter = cutter_of(run, condition)
    if nearest:
        cut = cutter.nearest(nearest)
    else:
        count = int(exactly) if exactly else cutter.settings["clusters"]
        cut = cutter.exactly(count) if count else cutter.recommended()
    return Answer(run, describe_cut(cutter, cut))


def exact_cut(
    run: Run, count: int, condition: str | None, distance: str | None, variant: str
) -> Cut:
    """Make `count` clusters from any sweep of a condition, or from that across conditions."""
    cutter = cutter_of(run, condition)
    if condition is None:
        return replace(cutter, condition=None, distance="response").exactly(count)
    return replace(cutter, distance=distance or cutter.distance, variant=variant).exactly(count)
