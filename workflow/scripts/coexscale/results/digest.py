"""An answer cut down to what fits beside each cluster: its curves, typical genes and top terms."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coexscale.errors import InputError
from coexscale.inputs.messages import some
from coexscale.results.answer import Answer, Course
from coexscale.results.tables import Columns, where

_TYPICAL_GENES, _TOP_TERMS = 20, 8


@dataclass(frozen=True)
class Digest:
    """One cluster. `rows` are those of the answer's genes, the most typical first.

    `curves` has per course the lower quartile, mean and upper quartile of `profiles`, by time.
    """

    number: int
    rows: np.ndarray
    membership: float
    typical: list[str]
    terms: dict[str, float]  # name → q-value, best first
    curves: list[np.ndarray]


def profiles(courses: Sequence[Course]) -> list[np.ndarray]:
    """Log2 changes from the first course's baseline, so that gaps between conditions show.

    A gene that is not measured there starts from the next course that has it.
    """
    origin = courses[0].origin
    for course in courses[1:]:
        origin = np.where(np.isnan(origin), course.origin, origin)
    return [course.levels - origin for course in courses]


def profile_start(answer: Answer) -> str:
    """Such as `0 h in WT`. Log ratios have none."""
    first = answer.courses[0]
    if first.start is None:
        return ""
    condition, time = first.start
    start = f"{time:.4g} {first.unit}" if first.unit else f"time {time:g}"
    cells = answer.run.columns("inputs/cells")
    shown = np.isin(cells["condition"], [course.condition for course in answer.courses])
    is_shared = len(set(cells["cell"][shown & cells["baseline"]])) == 1
    return start if is_shared else f"{start} in {condition}"


def profile_meaning(answer: Answer) -> str:
    return "log2 ratio" if answer.is_log_ratio else f"log2 change from {profile_start(answer)}"


def digests(answer: Answer, enrichment: Columns) -> list[Digest]:
    if answer.row is None:
        return []
    values = profiles(answer.courses)
    # Where the ids are not symbols themselves, a bare id says little.
    is_bare = answer.genes == answer.symbols
    is_bare &= is_bare.mean() < 0.5
    return [
        Digest(
            number,
            rows,
            float(answer.scale.membership[0, rows].mean()),
            _typical(answer.symbols[rows], is_bare[rows]),
            _top_terms(where(enrichment, cluster=number, folded_under="")),
            [_curves(block[rows]) for block in values],
        )
        for number, rows in enumerate(answer.members, 1)
    ]


def find_genes(answer: Answer, names: Sequence[str]) -> tuple[dict[int, str], list[str]]:
    """The answer's rows for these ids or symbols with their labels, and the names in no cluster.

    Case matters only where it tells two genes apart, and commas separate what is no one name.
    """
    everyone = np.r_[answer.run.model.genes, answer.run.columns("genes/left_out")["gene"]]
    exact: dict[str, set[str]] = {}
    folded: dict[str, set[str]] = {}
    for gene, symbol in zip(everyone, answer.symbols_of(everyone), strict=True):
        for name in (gene, symbol):
            exact.setdefault(name, set()).add(gene)
            folded.setdefault(name.casefold(), set()).add(gene)
    parts = [part for name in names for part in ([name] if name in exact else name.split(","))]
    found = {
        name: exact.get(name) or folded.get(name.casefold(), set())
        for name in filter(None, map(str.strip, parts))
    }
    if unknown := [name for name, genes in found.items() if not genes]:
        raise InputError(
            f"{answer.run.outdir} has no gene {some(unknown)}. Use ids or symbols as in genes.tsv."
        )
    wanted, clustered = set().union(*found.values()), set(answer.genes)
    rows = {row: answer.symbols[row] for row, gene in enumerate(answer.genes) if gene in wanted}
    return rows, [name for name, genes in found.items() if not genes & clustered]


def _typical(symbols: np.ndarray, is_bare: np.ndarray) -> list[str]:
    named_first = symbols[np.argsort(is_bare, kind="stable")]
    return list(dict.fromkeys(named_first))[:_TYPICAL_GENES]


def _top_terms(rows: Columns) -> dict[str, float]:
    terms: dict[str, float] = {}
    for name, q_value in zip(rows["name"][:_TOP_TERMS], rows["q_value"], strict=False):
        terms.setdefault(name, q_value)
    return terms


def _curves(values: np.ndarray) -> np.ndarray:
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # a time without values
        low, high = np.nanquantile(values, [0.25, 0.75], axis=0)
        return np.array([low, np.nanmean(values, axis=0), high])
