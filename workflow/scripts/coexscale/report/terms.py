"""The best enriched terms of each cluster, for the page."""

from collections import defaultdict

import numpy as np

from coexscale.results import schemas
from coexscale.results.run_tables import RunTables
from coexscale.results.tables import Columns, read_columns

_TERMS_PER_CLUSTER = 12


def read_enrichment(run: RunTables, folder: str) -> Columns:
    """The enriched terms of every clustering on display, without their long lists of genes."""
    tables = [run.stored(f"{folder}/{name}") for name in ("enrichment", "other_enrichment")]
    schema = schemas.MODULE_ENRICHMENT if folder == "modules" else schemas.ENRICHMENT
    names = [name for name in schema if name not in ("genes", "symbols")]
    selected, others = (read_columns(table, names) for table in tables)
    return {name: np.r_[selected[name], others[name]] for name in names}


class TermLists:
    """Terms are numbered as they are first listed, so that the page holds each one once."""

    def __init__(self, run: RunTables) -> None:
        self._annotation = run.annotation(run.selection.genes)
        self._columns = {term: k for k, term in enumerate(self._annotation.terms["term"])}
        self._numbers: dict[int, int] = {}

    @property
    def exist(self) -> bool:
        return bool(self._annotation.matrix.nnz)

    def listed(self) -> list[tuple[str, str, str]]:
        """The id, name and source of each term that has been listed."""
        terms, sources = self._annotation.terms, self._annotation.sources
        return [(terms["term"][k], terms["name"][k], sources[k]) for k in self._numbers]

    def genes(self) -> list[np.ndarray]:
        """Each listed term's clustered genes, as differences of rows, which compress better."""
        matrix = self._annotation.matrix.tocsc().sorted_indices()
        return [
            np.diff(matrix.indices[matrix.indptr[k] : matrix.indptr[k + 1]], prepend=0)
            for k in self._numbers
        ]

    def of(self, enrichment: Columns, clusters: int) -> list[dict]:
        """Each cluster's best terms in one clustering, with near-identical terms under the best."""
        lists, is_head = [], enrichment["folded_under"] == ""
        for cluster in range(1, clusters + 1):
            in_cluster, folded = enrichment["cluster"] == cluster, defaultdict(list)
            for row in np.flatnonzero(in_cluster & ~is_head):
                folded[enrichment["folded_under"][row]].append(enrichment["term"][row])
            heads = np.flatnonzero(in_cluster & is_head)
            best = [
                (
                    self._number(enrichment["term"][row]),
                    int(enrichment["overlap"][row]),
                    int(enrichment["term_size"][row]),
                    float(f"{enrichment['fold_enrichment'][row]:.3g}"),
                    float(f"{enrichment['q_value'][row]:.2g}"),
                    [self._number(term) for term in folded[enrichment["term"][row]]],
                )
                for row in heads[:_TERMS_PER_CLUSTER]
            ]
            lists.append({"total": len(heads), "best": best})
        return lists

    def _number(self, term: str) -> int:
        return self._numbers.setdefault(self._columns[term], len(self._numbers))
