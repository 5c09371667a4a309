"""Which terms a cluster holds more often than chance."""

import numpy as np
from scipy import sparse, special

from coexscale.stability.scales import Sweep

_FEWEST_GENES = 2  # a term on one gene cannot be shared


def enriched_terms(
    labels: np.ndarray, annotation: sparse.csr_array, max_q: float
) -> dict[str, np.ndarray]:
    """Hypergeometric tests against all clustered genes, with Benjamini-Hochberg per cluster.

    Returns the rows with q ≤ `max_q`, by cluster and then by p. `term` is a column number.
    """
    genes, sizes = len(labels), np.bincount(labels)
    term_sizes = annotation.sum(axis=0).astype(int)
    is_tested = term_sizes >= _FEWEST_GENES
    members = sparse.csr_array((np.ones(genes), (labels, np.arange(genes))))
    overlaps = (members @ annotation).tocoo()
    cluster, term, overlap = (
        column[is_tested[overlaps.col]] for column in (*overlaps.coords, overlaps.data.astype(int))
    )
    p_value = upper_tail(overlap, genes, term_sizes[term], sizes[cluster])
    order = np.lexsort((term, p_value, cluster))
    cluster, term, overlap, p_value = (a[order] for a in (cluster, term, overlap, p_value))
    # Terms that miss the cluster have p = 1: they count as tests and lower no q-value.
    q_value = np.empty(len(order))
    for rows in np.split(np.arange(len(order)), np.flatnonzero(np.diff(cluster)) + 1):
        scaled = p_value[rows] * is_tested.sum() / np.arange(1, len(rows) + 1)
        q_value[rows] = np.minimum(np.minimum.accumulate(scaled[::-1])[::-1], 1)
    columns = {
        "cluster": cluster,
        "term": term,
        "overlap": overlap,
        "cluster_size": sizes[cluster],
        "term_size": term_sizes[term],
        "background_size": np.full(len(order), genes),
        "p_value": p_value,
        "q_value": q_value,
    }
    return {name: column[q_value <= max_q] for name, column in columns.items()}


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
        own, taken = marked[active], drawn[active]
        log_chance = log_choose(own, k) + log_choose(genes - own, taken - k)
        before, chance = chance, np.exp(log_chance - log_choose(genes, taken))
        tail[active] += chance
        matters = (chance >= before) | (chance > 1e-17 * tail[active])
        goes_on = matters & (k < np.minimum(own, taken))
        active, k, chance = active[goes_on], k[goes_on] + 1, chance[goes_on]
    return np.minimum(tail, 1)


def enrich_scales(
    sweep: Sweep, annotation: sparse.csr_array, terms: dict[str, np.ndarray], max_q: float
) -> list[dict]:
    """One table part per scale, with clusters numbered from 1 and the terms described."""
    parts = []
    for time, count, labels in zip(sweep.times, sweep.n_clusters, sweep.labels, strict=True):
        found = enriched_terms(labels, annotation, max_q)
        described = {name: column[found["term"]] for name, column in terms.items()}
        scale = {"markov_time": time, "n_clusters": count, "cluster": found["cluster"] + 1}
        parts.append(found | described | scale)
    return parts
