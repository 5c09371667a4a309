"""coexscale in a notebook: cluster DataFrames, or load a finished run."""

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from coexscale.errors import InputError
from coexscale.files import PathLike
from coexscale.inputs.annotations.given_sets import split_gene_sets
from coexscale.inputs.given import given_course, given_study
from coexscale.inputs.messages import some
from coexscale.inputs.samples.study import Study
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
    *("preset", "time_model", "reference_genes", "sample_weights"),
    *("detection_limit", "cluster_order"),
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
    """Cluster the genes of one time course.

    For several conditions, a control or covariates, use `cluster_study`.

    Parameters
    ----------
    frame : DataFrame
        The expression table, with gene ids in the index and a column for each sample.
    times : sequence of float or str, optional
        The time of each column, such as `30` or `"2 h"`. Columns with the same time are
        replicates. By default the times are read from the column names.
    distance : {"response", "cosine", "gp"}, optional
        How profiles are compared. `response` uses the shape and the size of the log fold changes.
        `cosine` and `gp` are the paper's distances, and use only the shape.
    **settings
        Config keys, such as `values="counts"` or `filter={"max_q": 0.01}`.

    Returns
    -------
    Clustering
        Every clustering of the genes from fine to coarse, and the recommended one.

    Examples
    --------
    This warns that the replicates group by donor, which only `cluster_study` can adjust for.

    >>> virus = samples[samples["condition"] == "virus"]
    >>> result = coexscale.cluster(counts[virus["column"]], list(virus["time"]), values="counts")
    >>> list(result.recommended)
    ['cluster', 'confidence', 'membership']
    """
    complete = _completed("cluster()", settings, _COURSE_KEYS, distance)
    run = _run(*given_course(frame, times, complete), with_modules=False)
    return run.clustering(run.conditions[0])


def cluster_study(expression: Any, samples: pd.DataFrame | None = None, **settings: Any) -> Run:
    r"""Find the differentially expressed genes of a study, and cluster them.

    The genes are clustered across all conditions and within each one, as by `coexscale run`, but
    no file is written.

    Parameters
    ----------
    expression : DataFrame or AnnData
        The expression table, with gene ids in the index and a column for each sample. An AnnData
        has samples by genes in `X`, and the sample sheet in `obs`.
    samples : DataFrame, optional
        The sample sheet, with each sample's `condition`, `time` and `column` of `expression`.
        Without `column`, its index names the columns. Only an AnnData can do without the sheet.
    **settings
        Config keys, such as `values="counts"`. Here `distances` defaults to `["response"]`,
        `variants` to `["undirected"]` and `threads` to 1. `gene_sets` is a GMT file, or a dict
        whose values are files, lists of genes, or dicts of such lists.

    Returns
    -------
    Run
        The results, held in memory. Start with its `answer`.

    Examples
    --------
    These are the simulated files of the tutorial. The other examples use the `counts`, `samples`
    and `run` that are made here.

    >>> import pandas as pd
    >>> import coexscale
    >>> counts = pd.read_csv("counts.csv", index_col="gene").drop(columns="symbol")
    >>> samples = pd.read_csv("samples.tsv", sep="\t").drop(columns="file")
    >>> run = coexscale.cluster_study(
    ...     counts, samples, preset="answer", values="counts", covariates=["donor"], control="mock"
    ... )
    >>> run.answer.clusters["cluster"].tolist()
    ['1', '2', '3', '3a', '4', '5', '6']
    """
    files, given = split_gene_sets(settings.get("gene_sets"))
    complete = _completed(
        "cluster_study()", settings | {"gene_sets": files}, _STUDY_KEYS, "response"
    )
    return _run(*given_study(expression, samples, complete), True, given)


def load(outdir: PathLike) -> Run:
    """Open the results of a finished run.

    Parameters
    ----------
    outdir : str or Path
        The results folder, which is the `outdir` of the run's config.

    Returns
    -------
    Run
        The results. Each table is read when it is first needed.

    Examples
    --------
    >>> finished = coexscale.load("results")
    >>> list(finished.answer.genes)[:5]
    ['gene', 'symbol', 'cluster', 'membership', 'q_value']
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
    run : Run, str or Path
        What `load` or `cluster_study` returned, or the results folder of a finished run.
    clusters : int, optional
        Draw the clustering nearest to this many clusters, in place of the run's answer.
    condition : str, optional
        Draw the clusters of this condition, in place of those across all conditions.
    genes : sequence of str, optional
        Ids or symbols to mark beside the heat map. A gene that is in no cluster gives a warning.
    exactly : int, optional
        Divide the genes into exactly this many clusters. Give this or `clusters`, but not both.
    subclusters : int, optional
        Draw the subclusters of the cluster with this number.
    names : dict, optional
        Names to show in place of the clusters' patterns, such as `{1: "Early response"}`.
    colours : dict, optional
        A colour for each condition, such as `{"virus": "#CC3311"}`.
    order : sequence of str, optional
        The conditions from left to right. Any that are not named follow.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, whose text stays editable in PDF and SVG. If no clustering is recommended and
        you ask for none, the figure only says why.

    Examples
    --------
    >>> figure = coexscale.plot(run, exactly=4, names={1: "Early response"})
    >>> figure.savefig("four_clusters.pdf")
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
    """Draw the figure and list its warnings, for `plot` and for the command line."""
    from coexscale.figures.overview import overview_figure  # matplotlib is slow to import
    from coexscale.figures.overview_look import Look, find_genes

    genes, order = (
        [given] if isinstance(given, str) else list(map(str, given)) for given in (genes, order)
    )
    if not all(isinstance(given, Mapping | None) for given in (names, colours)):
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
    study: Study,
    settings: Settings,
    with_modules: bool,
    gene_sets: Mapping | None = None,
) -> Run:
    from coexscale.pipeline.study import run_in_memory  # loading a run needs none of the numerics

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
