"""coexscale in a notebook: cluster DataFrames, or load a finished run."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from coexscale.errors import InputError
from coexscale.files import PathLike
from coexscale.inputs.messages import Notes
from coexscale.inputs.samples.frames import CONDITION, frame_sheet, measure_frame, one_course
from coexscale.inputs.samples.preparation import prepare
from coexscale.inputs.samples.roles import settled
from coexscale.inputs.samples.sheet import Sheet
from coexscale.results.clustering import Clustering
from coexscale.results.run import Run
from coexscale.settings import Settings, complete_settings

__all__ = ["Clustering", "InputError", "Run", "cluster", "cluster_study", "load"]

_COURSE_KEYS = (
    *("values", "seed", "threads", "stability", "optimiser", "filter"),
    *("gp", "response", "network", "sweep", "scales", "limits"),
)
_STUDY_KEYS = (
    *_COURSE_KEYS,
    "distances",
    "variants",
    "direction",
    "modules",
    "covariates",
    "control",
    "reference",
    "gene_list",
)


def cluster(
    frame: pd.DataFrame,
    times: Sequence[float | str] | None = None,
    distance: str = "response",
    **settings: Any,
) -> Clustering:
    """Cluster one time course.

    Parameters
    ----------
    frame : DataFrame
        Genes in the index and samples in the columns.
    times : sequence of float or str, optional
        One per column, such as `30` or `"2 h"`. Repeated times are replicates. By default they
        are read from the column names.
    distance : {"response", "cosine", "gp"}
    **settings
        Config keys, such as `values="counts"` or `filter={"genes": 5000}`.

    Returns
    -------
    Clustering
        What the workflow gives for the undirected variant.

    Examples
    --------
    >>> found = coexscale.cluster(frame, times=[5, 10, 15, 20, 30, 45, 60, 90])
    >>> found.nearest(3)["cluster"].nunique()
    3
    """
    complete = _completed("cluster()", settings, _COURSE_KEYS, distance)
    return _run(frame, one_course(frame, times), complete, with_modules=False).clustering(CONDITION)


def cluster_study(expression: pd.DataFrame, samples: pd.DataFrame, **settings: Any) -> Run:
    """Cluster each condition of a study, and find the modules across them.

    Parameters
    ----------
    expression : DataFrame
        Genes in the index and samples in the columns.
    samples : DataFrame
        The sample sheet, with `condition`, `time` and `column`. Without `column`, its index names
        the columns of `expression`.
    **settings
        Config keys, such as `values="counts"`. Here `distances` defaults to `["response"]`,
        `variants` to `["undirected"]` and `threads` to 1.

    Returns
    -------
    Run
        The workflow's own clusterings and modules, held in memory.

    Examples
    --------
    >>> run = coexscale.cluster_study(expression, samples, sweep={"restarts": 10})
    >>> run.conditions
    ['heat', 'osmotic']
    >>> run.modules().nearest(12)["cluster"].nunique()
    12
    """
    complete = _completed("cluster_study()", settings, _STUDY_KEYS, "response")
    return _run(expression, frame_sheet(samples, complete), complete, with_modules=True)


def load(outdir: PathLike) -> Run:
    """Open a finished run.

    Parameters
    ----------
    outdir : path
        The `outdir` of its config.

    Returns
    -------
    Run

    Examples
    --------
    >>> coexscale.load(outdir).conditions
    ['heat']
    """
    return Run(outdir)


def _completed(name: str, given: Mapping[str, Any], keys: Sequence[str], distance: str) -> Settings:
    if unknown := sorted(given.keys() - keys):
        raise InputError(f"{name} takes no `{unknown[0]}`. It takes {', '.join(keys)}.")
    defaults = {"distances": [distance], "variants": ["undirected"], "threads": 1}
    return complete_settings({"samples": "-", "outdir": name, **defaults, **given}, name)


def _run(frame: pd.DataFrame, sheet: Sheet, settings: Settings, with_modules: bool) -> Run:
    from coexscale.pipeline.study import run_in_memory  # loading a run needs none of the numerics

    notes, settings = Notes(sheet.notes), settled(settings, sheet)
    study = prepare(
        measure_frame(frame, sheet.samples, settings["values"], notes), sheet, settings, notes
    )
    run = run_in_memory(study, settings, with_modules)
    silent = run.table("genes/signal.parquet").query("not has_signal").assign(level="warning")
    for note in pd.concat([run.table("inputs/notes.parquet"), silent]).itertuples():
        if note.level == "warning":
            where = f"{note.condition}: " if note.condition and with_modules else ""
            warnings.warn(where + note.message, stacklevel=3)
    return run
