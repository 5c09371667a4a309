"""The stage that puts the run's answer in the forms that go into a paper."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from coexscale.results.answer import Answer, Cluster
from coexscale.results.gene_tests import read_contrasts, read_tests
from coexscale.results.schemas import CLUSTER_COLUMNS
from coexscale.results.tables import Columns, positions
from coexscale.results.workbook import Sheet, workbook
from coexscale.results.writing import Outputs
from coexscale.text.methods import methods_text
from coexscale.text.summary import summary_text

_LISTED_GENES, _LISTED_TERMS = 10, 3
_PROBABILITY = "[<0.001]0.0E+00;0.000"
_UNTESTED = "Without replicates no gene could be tested."
# A sheet takes 16,384 columns, but Excel is slow to open far fewer cells.
_MOST_CONTRAST_COLUMNS, _MOST_CONTRAST_CELLS = 2000, 2_000_000
_ENRICHMENT = (
    *("cluster", "name", "q_value", "fold_enrichment", "overlap", "cluster_size", "term_size"),
    *("background_size", "p_value", "source", "term", "folded_under", "symbols"),
)


def tabulate_answer(answer: Answer) -> Outputs:
    genes, clusters, terms = map(answer.columns, ("genes", "clusters", "enrichment"))
    del genes["place"]
    of_cluster = np.isin(terms["cluster"], [cluster.name for cluster in answer.within()])
    cluster_terms, subcluster_terms = (
        {key: terms[key][rows] for key in _ENRICHMENT} for rows in (of_cluster, ~of_cluster)
    )
    subclusters = [
        subcluster for cluster in answer.within() for subcluster in answer.within(cluster.name)
    ]
    tables = {
        "genes": (genes, 2, ""),
        "clusters": (_numbered(_cluster_table(answer, answer.within())), 1, answer.reason),
        "enrichment": (_numbered(cluster_terms), 1, _why_no_terms(answer)),
        "tests": (_test_table(answer, genes), 2, _UNTESTED),
    }
    sheets = {name: _sheet(*table) for name, table in tables.items()}
    sheets["settings"] = _pairs("setting", "value", dict(_flattened(_settings(answer))))
    sheets["about"] = _pairs("name", "meaning", _meanings(answer))
    sheets["contrasts"] = _sheet(*_contrast_sheet(answer, genes))
    if subclusters:
        sheets["subclusters"] = _sheet(_cluster_table(answer, subclusters), 1, "")
        sheets["subcluster enrichment"] = _sheet(subcluster_terms, 1, _why_no_terms(answer))
    lead = pa.array(np.nan_to_num(genes["lead"]).astype(int), mask=~(genes["lead"] > 0))
    return {
        "genes": pa.table(genes | {"lead": lead}),
        "clusters": pa.table({key: clusters[key] for key in CLUSTER_COLUMNS}),
        "workbook": workbook(sheets),
        "methods": methods_text(answer),
        "summary": summary_text(answer),
    }


def _numbered(table: Columns) -> Columns:
    return table | {"cluster": table["cluster"].astype(int)}


def _cluster_table(answer: Answer, clusters: list[Cluster]) -> Columns:
    def texts(values: Iterable[str]) -> np.ndarray:
        return np.array(list(values), object)

    return {
        "cluster": texts(cluster.name for cluster in clusters),
        "genes": np.array([len(cluster.rows) for cluster in clusters], int),
        "mean_membership": np.array([cluster.membership for cluster in clusters], float),
        "reproducibility": np.array([cluster.reproducibility for cluster in clusters], float),
        # The answer's genes are in the order of genes.tsv, which has the most typical first.
        "typical_genes": texts(
            ", ".join(answer.symbols[np.sort(cluster.rows)[:_LISTED_GENES]]) for cluster in clusters
        ),
        "top_terms": texts(
            "; ".join(cluster.terms["name"][:_LISTED_TERMS]) for cluster in clusters
        ),
        "pattern": texts(cluster.pattern for cluster in clusters),
        "leading_genes": texts(
            ", ".join(answer.symbols[cluster.leading[:_LISTED_GENES]]) for cluster in clusters
        ),
    }


def _test_table(answer: Answer, genes: Columns) -> Columns:
    """The tests' sheet, with a row per gene in the order of the genes' sheet."""
    rows, table = positions(answer.run.model.genes, genes["gene"]), {}
    for test in read_tests(answer.run):
        table[f"{test.condition} {test.question}: log2_change"] = test.log2_change[rows].round(3)
        table[f"{test.condition} {test.question}: q_value"] = test.q_value[rows]
    return _named_rows(genes, table)


def _contrast_sheet(answer: Answer, genes: Columns) -> tuple[Columns, int, str]:
    """A row per gene or, where that would be too large, the counts of genes up and down."""
    rows, rule = (
        positions(answer.run.model.genes, genes["gene"]),
        answer.run.record["config"]["filter"],
    )
    most_columns = min(_MOST_CONTRAST_COLUMNS, _MOST_CONTRAST_CELLS // len(rows))
    table, counts = {}, []
    for contrast in read_contrasts(answer.run):
        title = f"{contrast.condition} at {contrast.time} against {contrast.against}"
        directions = contrast.directions(rule)
        counts.append((title, (directions > 0).sum(), (directions < 0).sum()))
        if 2 * len(counts) <= most_columns:
            table[f"{title}: log2_change"] = contrast.log2_change[rows].round(3)
            table[f"{title}: q_value"] = contrast.q_value[rows]
    if 2 * len(counts) <= most_columns:
        return _named_rows(genes, table), 2, _UNTESTED
    headings = ("contrast (its genes are in genes/contrasts.tsv)", "genes up", "genes down")
    return dict(zip(headings, map(np.array, zip(*counts, strict=True)), strict=True)), 1, ""


def _named_rows(genes: Columns, figures: Columns) -> Columns:
    return {key: genes[key] if figures else genes[key][:0] for key in ("gene", "symbol")} | figures


def _why_no_terms(answer: Answer) -> str:
    if not answer.within():
        return answer.reason
    if len(answer.run.columns("inputs/terms")["term"]):
        return "No term is enriched in any cluster."
    return "The run had no GO terms or gene sets. Set `organism` or `gene_sets` in the config."


def _sheet(columns: Columns, frozen: int, if_empty: str) -> Sheet:
    formats = {name: _PROBABILITY for name in columns if name.endswith(("p_value", "q_value"))}
    return Sheet(columns, frozen, if_empty, number_formats=formats)


def _pairs(key: str, value: str, pairs: Mapping[str, str]) -> Sheet:
    columns = {key: np.array([*pairs], object), value: np.array([*pairs.values()], object)}
    return Sheet(columns, frozen=0, wrapped=True)


def _settings(answer: Answer) -> dict[str, Any]:
    record = answer.run.record
    return record["config"] | {"version": record["versions"]}


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in settings.items():
        if isinstance(value, dict) and value:
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            text = ", ".join(map(str, value)) if isinstance(value, list | dict) else str(value)
            yield f"{prefix}{key}", "none" if value is None or not text else text


def _meanings(answer: Answer) -> dict[str, str]:
    return {
        "the answer": answer.reason,
        "cluster": f"The gene's cluster, numbered by {_settings(answer)['cluster_order']}. "
        "0 is none, and the column `reason` says why.",
        "pattern": "The cluster's mean response, or its difference from any control.",
        "subcluster": "A smaller group inside the cluster that would come back in a repeat.",
        "lead": "The gene's rank in its cluster by change × −log10 q × membership. The leading "
        "genes are the first of these, and the typical ones lie nearest to the mean curve.",
        "membership": "The share of simulated repeats in which the gene stays in its cluster. "
        "It needs replicates.",
        "reproducibility": "How far two simulated halves of the experiment agree on the cluster's "
        "genes: 1 is in full, and 0 is chance. It needs replicates.",
        "q_value": "The false discovery rate at which the gene changes in any condition, or "
        "differs from the control if there is one.",
        "condition_time": f"The profile: the mean {answer.profile_meaning}. "
        "A control has its own columns, and is not subtracted.",
        "below_limit": "If this column is there: the times at which the gene went undetected. Its "
        "profile has the limit of detection there, so its true change is larger.",
        "log2_change": "Under `tests`, the range over time of a condition's means, or of its "
        "differences from the other. Under `contrasts`, the log2 fold change at one time.",
        "folded_under": "A better term with nearly the same genes. Filter for blanks to hide them.",
        "elsewhere": "genes/left_out.tsv has the genes with too few reads or values, and "
        "genes/tests.tsv and genes/contrasts.tsv the p-values.",
    }
