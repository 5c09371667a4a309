"""coexscale in a notebook: cluster DataFrames, or load a finished run."""

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from coexscale.errors import InputError
from coexscale.files import PathLike
from coexscale.inputs.messages import Notes, some
from coexscale.inputs.samples.frames import CONDITION, frame_sheet, measure_frame, one_course
from coexscale.inputs.samples.roles import settled
from coexscale.inputs.samples.sheet import Sheet
from coexscale.inputs.samples.study import gather_study
from coexscale.results.answer import Answer
from coexscale.results.clustering import Clustering
from coexscale.results.run import Run
from coexscale.results.tables import Columns
from coexscale.settings import Settings, complete_settings

if TYPE_CHECKING:
    from coexscale.figures.overview_page import Page

__all__ = ["Clustering", "InputError", "Run", "cluster", "cluster_study", "load", "plot"]

_COURSE_KEYS = (
    *("values", "seed", "threads", "stability", "optimiser", "filter"),
    *("gp", "response", "network", "sweep", "scales", "limits"),
    *("preset", "time_model", "reference_genes", "sample_weights", "detection_limit"),
)
_STUDY_KEYS = (
    *_COURSE_KEYS,
    "distances",
    "variants",
    "direction",
    "modules",
    "covariates",
    "numeric_covariates",
    "nested_covariates",
    "technical_replicates",
    "size_factors",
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


def plot(
    run: Run | PathLike,
    clusters: int | None = None,
    condition: str | None = None,
    genes: Sequence[str] = (),
) -> "Page":
    """Draw the overview: a heat map, and each cluster's curves, typical genes and top terms.

    Parameters
    ----------
    run : Run or path
        From `load` or `cluster_study`, or the `outdir` of a finished run.
    clusters : int, optional
        Take the scale nearest to this many clusters, in place of the recommended one.
    condition : str, optional
        Draw this condition's own clusters, in place of the modules across conditions.
    genes : sequence of str
        Ids or symbols to mark beside the heat map. One that is in no cluster gives a warning.

    Returns
    -------
    matplotlib.figure.Figure
        Its text stays editable in PDF and SVG. Where no scale is recommended and none is asked
        for, it says so.

    Examples
    --------
    >>> figure = coexscale.plot(run, clusters=3, condition="heat", genes=[frame.index[0]])
    >>> [axes.get_label() for axes in figure.axes][-3:]
    ['curves 1', 'curves 2', 'curves 3']
    >>> figure.savefig(folder / "heat.pdf")
    """
    answer = chosen_answer(run, clusters, condition)
    figure, notes = draw_answer(answer, [genes] if isinstance(genes, str) else genes)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return figure


# These two serve the command line as well, and are not public.


def chosen_answer(run: Run | PathLike, clusters: int | None, condition: str | None) -> Answer:
    run = run if isinstance(run, Run) else Run(run)
    if clusters is not None and clusters < 1:
        raise InputError(f"`clusters` is {clusters}. Ask for 1 or more.")
    if not run.has("inputs/means"):
        raise InputError(
            f"{run.outdir} is from an earlier coexscale, which kept no fitted means to draw. "
            "Run the study again with `coexscale run`."
        )
    return Answer.of(run, condition, clusters)


def draw_answer(answer: Answer, genes: Sequence[str]) -> tuple["Page", list[str]]:
    """The figure, and what the user should be warned of."""
    from coexscale.figures.overview import overview_figure  # matplotlib is slow to import
    from coexscale.results.digest import find_genes

    marks, unclustered = find_genes(answer, list(map(str, genes)))
    notes = [] if answer.summary["recommended"].any() else [answer.reason]
    if unclustered and answer.row is not None:
        notes.append(f"In no {answer.noun}, and so not marked: {some(unclustered, 20)}.")
    return overview_figure(answer, _terms(answer), marks), notes


def _terms(answer: Answer) -> Columns:
    """A run stores the terms of its selected scales, and those of any other are found here."""
    from coexscale.pipeline.enrichment import Enricher
    from coexscale.results import schemas, tables
    from coexscale.results.annotations import Knowledge

    run, row = answer.run, answer.row
    if row is None or answer.summary["selected"][row] or not run.has("inputs/terms"):
        return answer.enrichment()
    known = Knowledge(*(run.stored(f"inputs/{n}") for n in ("terms", "gene_terms", "gene_symbols")))
    parts = Enricher(answer.genes, run.model.genes, known, run.record["config"]).parts(answer.scale)
    return tables.read_columns(tables.from_parts(schemas.MODULE_ENRICHMENT, parts))


def _completed(name: str, given: Mapping[str, Any], keys: Sequence[str], distance: str) -> Settings:
    if unknown := sorted(given.keys() - keys):
        raise InputError(f"{name} takes no `{unknown[0]}`. It takes {', '.join(keys)}.")
    defaults = {"distances": [distance], "variants": ["undirected"], "threads": 1}
    return complete_settings({"samples": "-", "outdir": name, **defaults, **given}, name)


def _run(frame: pd.DataFrame, sheet: Sheet, settings: Settings, with_modules: bool) -> Run:
    from coexscale.pipeline.study import run_in_memory  # loading a run needs none of the numerics

    remarks, settings = Notes(sheet.notes), settled(settings, sheet)
    measured = measure_frame(frame, sheet.samples, settings["values"], remarks)
    study = gather_study(measured, sheet, settings, remarks)
    run = run_in_memory(study, settings, with_modules)
    silent = run.table("genes/signal.parquet").query("not has_signal").assign(level="warning")
    notes = [run.table(f"{folder}/notes.parquet") for folder in ("inputs", "genes")]
    for note in pd.concat([*notes, silent]).itertuples():
        if note.level == "warning":
            where = f"{note.condition}: " if note.condition and with_modules else ""
            warnings.warn(where + note.message, stacklevel=3)
    return run
