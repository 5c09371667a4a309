"""GO terms and gene sets as gene × term matrices."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from coexscale.results.tables import Columns, Table, positions, read_columns, read_table

if TYPE_CHECKING:
    from scipy import sparse


@dataclass(frozen=True)
class Annotation:
    """A gene × term `matrix`, whose columns `terms` describes."""

    terms: Columns
    matrix: "sparse.csr_array"

    def by_aspect(self) -> "dict[str, sparse.csr_array]":
        aspects = self.terms["aspect"]
        return {name: self.matrix[:, np.flatnonzero(aspects == name)] for name in set(aspects)}

    @property
    def sources(self) -> np.ndarray:
        """Per term: its GO aspect, `gmt:` and its file's name in the config, or `gene_set`."""
        pairs = zip(self.terms["term"], self.terms["aspect"], strict=True)
        return np.array(
            [f"gmt:{t.partition(':')[0]}" if a == "gmt" else a for t, a in pairs], object
        )

    def gene_sets(self) -> dict[str, np.ndarray]:
        """Each plain gene list of the config, as a mask over the genes."""
        lists = np.flatnonzero(self.terms["aspect"] == "gene_set")
        return {self.terms["term"][k]: self.matrix[:, [k]].toarray()[:, 0] > 0 for k in lists}


def read_annotation(terms: Table, gene_terms: Table, genes: np.ndarray) -> Annotation:
    from scipy import sparse  # slow to import, and most jobs need only the symbols

    described = read_columns(terms)
    pairs = read_table(gene_terms)
    rows, columns = positions(genes, pairs["gene"]), positions(described["term"], pairs["term"])
    kept, shape = rows >= 0, (len(genes), len(described["term"]))
    matrix = sparse.csr_array((np.ones(kept.sum()), (rows[kept], columns[kept])), shape)
    return Annotation(described, matrix)
