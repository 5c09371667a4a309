"""The stage that puts the run's answer in the forms that go into a paper."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from coexscale.pipeline.methods import methods_text
from coexscale.pipeline.summary import summary_text
from coexscale.results.answer import Answer
from coexscale.results.digest import Digest, digests, profile_meaning, profiles
from coexscale.results.gene_tests import read_contrasts, read_tests
from coexscale.results.tables import Columns, positions, where
from coexscale.results.workbook import Sheet, workbook
from coexscale.results.writing import Outputs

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
    enrichment = answer.enrichment()
    clusters = digests(answer, enrichment)
    genes = gene_table(answer)
    summary = summary_text(answer, clusters)
    tables = {
        "genes": (genes, 2, ""),
        "clusters": (_cluster_table(answer, clusters), 1, answer.reason),
        "enrichment": ({key: enrichment[key] for key in _ENRICHMENT}, 1, _why_no_terms(answer)),
        "tests": (_test_table(answer, genes), 2, _UNTESTED),
    }
    sheets = {name: _sheet(*table) for name, table in tables.items()}
    sheets["settings"] = _pairs("setting", "value", dict(_flattened(_settings(answer))))
    sheets["about"] = _pairs("name", "meaning", _meanings(answer))
    sheets["contrasts"] = _sheet(*_contrast_sheet(answer, genes))
    return {
        "genes": [tuple(genes), *zip(*(own.tolist() for own in genes.values()), strict=True)],
        "workbook": workbook(sheets),
        "methods": methods_text(answer),
        "summary": summary,
    }


def gene_table(answer: Answer) -> Columns:
    """Every usable gene: by cluster and how typical it is, then those in none by q-value."""
    overall = answer.run.columns("genes/overall")
    ids = overall["gene"]
    clustered = positions(ids, answer.genes)
    cluster, membership = np.zeros(len(ids), int), np.full(len(ids), np.nan)
    if answer.row is not None:
        cluster[clustered] = answer.scale.labels[0] + 1
        membership[clustered] = answer.scale.membership[0]
    by_q = np.argsort(overall["q_value"], kind="stable")
    order = np.concatenate(
        [*(clustered[rows] for rows in answer.members), by_q[cluster[by_q] == 0]]
    )
    symbols, courses = answer.symbols_of(ids), answer.courses_of(ids)
    table = {
        "gene": ids,
        "symbol": symbols,
        "cluster": cluster,
        "membership": membership,
        "q_value": overall["q_value"],
    }
    headings = np.array([f"{c.condition}_{time:.8g}{c.unit}" for c in courses for time in c.times])
    for heading, column in zip(headings.tolist(), np.hstack(profiles(courses)).T, strict=True):
        table[heading] = column.round(3) + 0.0  # not −0
    table["reason"] = np.where(cluster == 0, _reasons(answer, ids), "")
    if (marks := np.hstack([course.below_limit for course in courses])).any():
        table["below_limit"] = np.array(["; ".join(headings[row]) for row in marks], object)
    return {name: column[order] for name, column in table.items()}


def _reasons(answer: Answer, genes: np.ndarray) -> np.ndarray:
    left_out = answer.run.columns("genes/left_out")
    reasons = dict(zip(left_out["gene"], left_out["reason"], strict=True))
    if answer.condition and answer.row is not None:
        own = where(answer.run.columns("genes/status"), condition=answer.condition)
        reasons |= dict(zip(own["gene"], own["status"], strict=True))
    return np.array([reasons.get(gene, "no scale is recommended") for gene in genes], object)


def _cluster_table(answer: Answer, clusters: list[Digest]) -> Columns:
    return {
        "cluster": np.array([own.number for own in clusters], int),
        "genes": np.array([len(own.rows) for own in clusters], int),
        "mean_membership": np.array([own.membership for own in clusters], float),
        "reproducibility": answer.scale.reproducibility.repeat(len(clusters)),
        "typical_genes": np.array([", ".join(c.typical[:_LISTED_GENES]) for c in clusters], object),
        "top_terms": np.array(["; ".join([*c.terms][:_LISTED_TERMS]) for c in clusters], object),
    }


def _test_table(answer: Answer, genes: Columns) -> Columns:
    """A row per gene, in the order of the genes' sheet."""
    rows, table = positions(answer.run.model.genes, genes["gene"]), {}
    for test in read_tests(answer.run):
        table[f"{test.condition} {test.question}: log2_change"] = test.log2_change[rows].round(3)
        table[f"{test.condition} {test.question}: q_value"] = test.q_value[rows]
    return _named_rows(genes, table)


def _contrast_sheet(answer: Answer, genes: Columns) -> tuple[Columns, int, str]:
    """Like the tests' sheet. Where that would be too large, the counts of genes up and down."""
    rows, rule = (
        positions(answer.run.model.genes, genes["gene"]),
        answer.run.record["config"]["filter"],
    )
    room = min(_MOST_CONTRAST_COLUMNS, _MOST_CONTRAST_CELLS // len(rows))
    table, counts = {}, []
    for contrast in read_contrasts(answer.run):
        title = f"{contrast.condition} at {contrast.time} against {contrast.against}"
        directions = contrast.directions(rule)
        counts.append((title, (directions > 0).sum(), (directions < 0).sum()))
        if 2 * len(counts) <= room:
            table[f"{title}: log2_change"] = contrast.log2_change[rows].round(3)
            table[f"{title}: q_value"] = contrast.q_value[rows]
    if 2 * len(counts) <= room:
        return _named_rows(genes, table), 2, _UNTESTED
    headings = ("contrast (its genes are in genes/contrasts.tsv)", "genes up", "genes down")
    return dict(zip(headings, map(np.array, zip(*counts, strict=True)), strict=True)), 1, ""


def _named_rows(genes: Columns, figures: Columns) -> Columns:
    return {key: genes[key] if figures else genes[key][:0] for key in ("gene", "symbol")} | figures


def _why_no_terms(answer: Answer) -> str:
    if answer.row is None:
        return answer.reason
    if len(answer.run.columns("inputs/terms")["term"]):
        return f"No term is enriched in any {answer.noun}."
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
        "cluster": f"The recommended {answer.noun}, from 1 for the largest. 0 is none, and the "
        "column `reason` says why.",
        "membership": "The share of simulated repeats in which the gene stays in its cluster. "
        "It needs replicates.",
        "reproducibility": "Cohen's kappa between two simulated halves of the experiment, over "
        "all clusters: 1 is the same clusters, 0 is chance. It needs replicates.",
        "q_value": "The false discovery rate at which the gene changes in any condition, or "
        "differs from the control if there is one.",
        "condition_time": f"The profile: the mean {profile_meaning(answer)}. "
        "A control has its own columns, and is not subtracted.",
        "below_limit": "If this column is there: the times at which the gene went undetected. Its "
        "profile has the limit of detection there, so its true change is larger.",
        "log2_change": "Under `tests`, the range over time of a condition's means, or of its gaps "
        "to the other. Under `contrasts`, the log2 fold change at one time.",
        "folded_under": "A better term with nearly the same genes. Filter for blanks to hide them.",
        "elsewhere": "genes/left_out.tsv has the genes with too few reads or values, and "
        "genes/tests.tsv and genes/contrasts.tsv the p-values.",
    }
