"""coexscale in a notebook: cluster DataFrames, or load a finished run."""

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from coexscale.errors import InputError
from coexscale.files import PathLike
from coexscale.inputs.annotations.given_sets import split_gene_sets
from coexscale.inputs.messages import Notes, some
from coexscale.inputs.samples.frames import (
    CONDITION,
    as_frames,
    frame_sheet,
    measure_frame,
    one_course,
)
from coexscale.inputs.samples.roles import settled
from coexscale.inputs.samples.sheet import Sheet
from coexscale.inputs.samples.study import gather_study
from coexscale.results.answer import Answer
from coexscale.results.clustering import Clustering
from coexscale.results.legend import reworded, scale_reason
from coexscale.results.run import Run
from coexscale.results.tables import Table
from coexscale.settings import Settings, complete_settings

if TYPE_CHECKING:
    from coexscale.figures.overview_page import Page

__all__ = ["Clustering", "InputError", "Run", "cluster", "cluster_study", "load", "plot"]

_COURSE_KEYS = (
    *("values", "seed", "threads", "stability", "optimiser", "filter"),
    *("gp", "response", "network", "sweep", "scales", "limits"),
    *(
        "preset",
        "time_model",
        "reference_genes",
        "sample_weights",
        "detection_limit",
        "cluster_order",
    ),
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
    "clusters",
    "gene_sets",
    "enrichment",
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


def cluster_study(expression: Any, samples: pd.DataFrame | None = None, **settings: Any) -> Run:
    """Cluster each condition of a study, and find the modules across them.

    Parameters
    ----------
    expression : DataFrame or AnnData
        Genes in the index and samples in the columns. An AnnData has samples by genes in `X`,
        and the sample sheet in `obs`.
    samples : DataFrame, optional for an AnnData
        The sample sheet, with `condition`, `time` and `column`. Without `column`, its index names
        the columns of `expression`.
    **settings
        Config keys, such as `values="counts"`. Here `distances` defaults to `["response"]`,
        `variants` to `["undirected"]` and `threads` to 1. `gene_sets` is a GMT file, or a dict
        whose values are files, lists of genes, or dicts of such lists.

    Returns
    -------
    Run
        The workflow's own answer, clusterings and modules, held in memory.

    Examples
    --------
    >>> run = coexscale.cluster_study(expression, samples, sweep={"restarts": 10})
    >>> run.conditions
    ['heat', 'osmotic']
    >>> run.modules().nearest(12)["cluster"].nunique()
    12
    """
    files, given = split_gene_sets(settings.get("gene_sets"))
    complete = _completed(
        "cluster_study()", settings | {"gene_sets": files}, _STUDY_KEYS, "response"
    )
    frame, samples, symbols = as_frames(expression, samples)
    return _run(frame, frame_sheet(samples, complete), complete, True, given, symbols)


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
    *,
    exactly: int | None = None,
    subclusters: int | None = None,
    names: Mapping[Any, str] | None = None,
    colours: Mapping[str, str] | None = None,
    order: Sequence[str] = (),
) -> "Page":
    """Draw the overview: a heat map, and each cluster's pattern, curves, leading genes and terms.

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
    exactly : int, optional
        Cut the genes into exactly this many clusters.
    subclusters : int, optional
        Draw the subclusters of this cluster.
    names : dict, optional
        Your own names in place of the patterns, such as `{1: "Early response"}`.
    colours : dict, optional
        A colour for each condition, such as `{"heat": "#CC3311"}`.
    order : sequence of str
        The conditions from left to right. Any that it leaves out follow.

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
    from coexscale.pipeline.revisiting import chosen_answer  # loading a run needs none of this

    answer = chosen_answer(run if isinstance(run, Run) else Run(run), clusters, exactly, condition)
    figure, notes = draw_answer(answer, genes, subclusters, names, colours, order)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return figure


def draw_answer(
    answer: Answer,
    genes: Sequence[str],
    subclusters: int | str | None,
    names: Mapping[Any, str] | None,
    colours: Mapping[str, str] | None,
    order: Sequence[str],
) -> tuple["Page", list[str]]:
    """The figure, and what the user should be warned of. It serves the command line as well."""
    from coexscale.figures.overview import overview_figure  # matplotlib is slow to import
    from coexscale.figures.overview_look import Look, find_genes

    genes, order = (
        [each] if isinstance(each, str) else list(map(str, each)) for each in (genes, order)
    )
    if not all(isinstance(each, Mapping | None) for each in (names, colours)):
        raise InputError(
            '`names` and `colours` are dicts, such as {1: "Early"} and {"WT": "teal"}.'
        )
    parent = "" if subclusters is None else str(subclusters)
    marks, unmarked = find_genes(answer, genes, parent)
    titles = {str(cluster): str(name) for cluster, name in (names or {}).items()}
    look = Look(parent, titles, colours or {}, order, marks)
    look.check(answer)
    advice = answer.facts.get("instead_of", answer.facts)
    notes = [] if advice["clusters"] else [scale_reason(advice)]
    if unmarked and answer.within():
        where = f"subcluster of {parent}" if parent else "cluster"
        notes.append(f"In no {where}, and so not marked: {some(unmarked, 20)}.")
    return overview_figure(answer, look), notes


def _recommended_answer(run: Run) -> Mapping[str, Table]:
    from coexscale.pipeline.revisiting import recommended_answer

    return recommended_answer(run)


Run.decide = _recommended_answer


def _completed(name: str, given: Mapping[str, Any], keys: Sequence[str], distance: str) -> Settings:
    if unknown := sorted(given.keys() - keys):
        raise InputError(f"{name} takes no `{unknown[0]}`. It takes {', '.join(keys)}.")
    defaults = {"distances": [distance], "variants": ["undirected"], "threads": 1}
    return complete_settings({"samples": "-", "outdir": name, **defaults, **given}, name)


def _run(
    frame: pd.DataFrame,
    sheet: Sheet,
    settings: Settings,
    with_modules: bool,
    gene_sets: Mapping | None = None,
    symbols: Mapping[str, str] | None = None,
) -> Run:
    from coexscale.pipeline.study import run_in_memory  # loading a run needs none of the numerics

    remarks, settings = Notes(sheet.notes), settled(settings, sheet)
    measured = measure_frame(frame, sheet.samples, settings["values"], remarks, symbols)
    study = gather_study(measured, sheet, settings, remarks)
    run = run_in_memory(study, settings, with_modules, gene_sets or {})
    silent = run.table("genes/signal.parquet").query("not has_signal").assign(level="warning")
    silent["message"] = silent["message"].map(reworded)
    notes = [
        run.table(f"{name}notes.parquet") for name in ("inputs/", "inputs/annotation_", "genes/")
    ]
    for note in pd.concat([*notes, silent]).itertuples():
        if note.level == "warning":
            where = f"{note.condition}: " if note.condition and with_modules else ""
            warnings.warn(where + note.message, stacklevel=3)
    return run
