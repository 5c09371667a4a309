"""The best enriched terms of each cluster, for the page."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from coexscale.results.annotations import read_annotation
from coexscale.results.run import Run
from coexscale.results.tables import Columns, Table, column_names, read_columns

_TERMS_PER_CLUSTER = 12


def read_enrichment(stored: Callable[[str], Table]) -> Columns:
    """Of the selected scales and of the others on display, without the long lists of genes."""
    tables = [stored("enrichment"), stored("other_enrichment")]
    names = [name for name in column_names(tables[0]) if name not in ("genes", "symbols")]
    selected, others = (read_columns(table, names) for table in tables)
    return {name: np.r_[selected[name], others[name]] for name in names}


class TermLists:
    """Terms are numbered as they are first listed, so that the page holds each one once."""

    def __init__(self, run: Run) -> None:
        tables = run.stored("inputs/terms"), run.stored("inputs/gene_terms")
        self._known = read_annotation(*tables, run.selection.genes)
        self._columns = {term: k for k, term in enumerate(self._known.terms["term"])}
        self._numbers: dict[int, int] = {}

    @property
    def exist(self) -> bool:
        return bool(self._known.matrix.nnz)

    def listed(self) -> list[tuple[str, str, str]]:
        """Id, name and source."""
        terms, sources = self._known.terms, self._known.sources
        return [(terms["term"][k], terms["name"][k], sources[k]) for k in self._numbers]

    def genes(self) -> list[np.ndarray]:
        """Each listed term's chosen genes, as steps from one to the next, which pack better."""
        matrix = self._known.matrix.tocsc().sorted_indices()
        return [
            np.diff(matrix.indices[matrix.indptr[k] : matrix.indptr[k + 1]], prepend=0)
            for k in self._numbers
        ]

    def of(self, found: Columns, clusters: int) -> list[dict]:
        """From the rows of one scale. Near-identical terms are listed under their best one."""
        lists, is_head = [], found["folded_under"] == ""
        for cluster in range(1, clusters + 1):
            own, folded = found["cluster"] == cluster, defaultdict(list)
            for row in np.flatnonzero(own & ~is_head):
                folded[found["folded_under"][row]].append(found["term"][row])
            heads = np.flatnonzero(own & is_head)
            best = [
                (
                    self._number(found["term"][row]),
                    int(found["overlap"][row]),
                    int(found["term_size"][row]),
                    float(f"{found['fold_enrichment'][row]:.3g}"),
                    float(f"{found['q_value'][row]:.2g}"),
                    [self._number(term) for term in folded[found["term"][row]]],
                )
                for row in heads[:_TERMS_PER_CLUSTER]
            ]
            lists.append({"total": len(heads), "best": best})
        return lists

    def _number(self, term: str) -> int:
        return self._numbers.setdefault(self._columns[term], len(self._numbers))
