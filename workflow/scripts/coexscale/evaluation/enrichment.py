"""Which terms a cluster holds more often than chance."""

import re
from collections.abc import Sequence

import numpy as np
from scipy import sparse, special

from coexscale.genes.testing import q_values

_NEAR_IDENTICAL = 0.7  # Jaccard index of two terms' genes in the cluster


class Family:
    """The terms of a gene × term `annotation` that are tested and corrected together.

    With `sizes`, only terms within those sizes are tested, and only the annotated genes of the
    `background` count. Without, the terms are a user's gene lists, and all of its genes count.
    """

    def __init__(
        self, annotation: sparse.csr_array, background: np.ndarray, sizes: tuple[int, int] | None
    ) -> None:
        matrix = sparse.csr_array(annotation.multiply(background[:, None]))
        matrix.eliminate_zeros()
        fewest, most = sizes or (2, len(background))
        self._sizes = matrix.sum(axis=0).astype(int)
        self._tested = np.flatnonzero((self._sizes >= fewest) & (self._sizes <= most))
        self._matrix = matrix[:, self._tested]
        self._counted = matrix.sum(axis=1) > 0 if sizes else background

    def enriched(self, labels: np.ndarray, max_q: float) -> dict[str, np.ndarray]:
        """Hypergeometric tests, with Benjamini-Hochberg per cluster. A label of −1 is no cluster.

        Returns the rows with q ≤ `max_q`, by cluster and then by p. `term` is the term's column.
        """
        inside = np.flatnonzero(self._counted & (labels >= 0))
        genes, sizes = int(self._counted.sum()), np.bincount(labels[inside], minlength=1)
        members = sparse.csr_array(
            (np.ones(len(inside)), (labels[inside], inside)), (len(sizes), len(labels))
        )
        overlaps = (members @ self._matrix).tocoo()
        cluster, term, overlap = overlaps.row, self._tested[overlaps.col], overlaps.data.astype(int)
        p_value = upper_tail(overlap, genes, self._sizes[term], sizes[cluster])
        order = np.lexsort((term, p_value, cluster))
        cluster, term, overlap, p_value = (a[order] for a in (cluster, term, overlap, p_value))
        by_cluster = np.split(p_value, np.flatnonzero(np.diff(cluster)) + 1)
        q_value = np.concatenate([q_values(part, len(self._tested)) for part in by_cluster])
        columns = {
            "cluster": cluster,
            "term": term,
            "overlap": overlap,
            "cluster_size": sizes[cluster],
            "term_size": self._sizes[term],
            "background_size": np.full(len(order), genes),
            "p_value": p_value,
            "q_value": q_value,
            "fold_enrichment": overlap / sizes[cluster] * genes / self._sizes[term],
        }
        return {name: column[q_value <= max_q] for name, column in columns.items()}


def fold_terms(hits: sparse.csr_array, names: Sequence[str]) -> np.ndarray:
    """For each term, the best term that has the same name or nearly the same genes.

    `hits` is terms × a cluster's genes, with the best term first.
    """
    shared = (hits @ hits.T).toarray()
    sizes = shared.diagonal()
    alike = shared >= _NEAR_IDENTICAL * (np.add.outer(sizes, sizes) - shared)
    plain = np.unique([_plain_name(name) for name in names], return_inverse=True)[1]
    alike |= plain == plain[:, None]
    heads = np.full(len(sizes), -1)
    for term in range(len(sizes)):
        if heads[term] < 0:
            heads[alike[term] & (heads < 0)] = term
    return heads


def _plain_name(name: str) -> str:
    """`GOBP_DNA_REPLICATION` and `DNA Replication (GO:0006260)` are `dna replication`."""
    name = re.sub(
        r"^(GO(BP|MF|CC)?|REACTOME|KEGG|WP|HALLMARK)_|\(?(GO:|R-[A-Z]{3}-)\d+\)?$", "", name
    )
    return " ".join(re.findall(r"[^\W_]+", name.casefold())) or name


def upper_tail(
    overlap: np.ndarray, genes: int, marked: np.ndarray, drawn: np.ndarray
) -> np.ndarray:
    """P(X ≥ overlap), as `scipy.stats.hypergeom.sf(overlap - 1, ...)` but many times quicker."""
    log_factorial = special.gammaln(np.arange(genes + 1) + 1)

    def log_choose(n: np.ndarray | int, k: np.ndarray) -> np.ndarray:
        return log_factorial[n] - log_factorial[k] - log_factorial[n - k]

    tail, chance = np.zeros(len(overlap)), np.zeros(len(overlap))
    active, k = np.arange(len(overlap)), overlap
    while len(active):
        term_sizes, cluster_sizes = marked[active], drawn[active]
        log_chance = log_choose(term_sizes, k) + log_choose(genes - term_sizes, cluster_sizes - k)
        before, chance = chance, np.exp(log_chance - log_choose(genes, cluster_sizes))
        tail[active] += chance
        matters = (chance >= before) | (chance > 1e-17 * tail[active])
        goes_on = matters & (k < np.minimum(term_sizes, cluster_sizes))
        active, k, chance = active[goes_on], k[goes_on] + 1, chance[goes_on]
    return np.minimum(tail, 1)
