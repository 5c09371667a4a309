"""What one network keeps of its full weight matrix: structure, and the entropy of its walk."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import sparse, special, stats
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import eigsh

from coexscale.network.edges import Edges
from coexscale.network.weights import weights_from

EXACT_GENES = 4000  # in larger networks, figures over all pairs come from samples
_PATH_SOURCES, _FEWER_PATH_SOURCES, _PARTNERS, _BLOCK = 200, 10, 1000, 128


class FullMatrix(NamedTuple):
    """What is kept of the weights w of all pairs of genes."""

    strength: np.ndarray  # each gene's Σ w
    w_log_w: np.ndarray  # each gene's Σ w log w
    squares: float  # Σ w² over all pairs
    sampled: np.ndarray  # the weights of the pairs that were asked for


def describe_network(
    edges: Edges, weights: np.ndarray, full: FullMatrix
) -> tuple[dict[str, float], dict[str, np.ndarray]]:
    """Figures for the network and for each gene."""
    size, both_ways = len(full.strength), np.tile(weights, 2)
    ends, others = np.r_[edges.source, edges.target], np.r_[edges.target, edges.source]
    degree, pairs = np.bincount(ends, minlength=size), size * (size - 1) / 2
    adjacency = sparse.csr_array((np.ones(len(ends)), (ends, others)), (size, size))
    lengths = sparse.csr_array((np.tile(edges.distance, 2), (ends, others)), (size, size))
    w_log_w = np.bincount(ends, special.xlogy(both_ways, both_ways))
    rate, entropy = _entropies(np.bincount(ends, both_ways), w_log_w, degree)
    full_rate, full_entropy = _entropies(full.strength, full.w_log_w, np.full(size, size - 1))
    full_mean = full.strength.sum() / 2 / pairs
    summary = {
        "edges": len(edges),
        "density": len(edges) / pairs,
        "mean_degree": degree.mean(),
        "max_degree": degree.max(),
        "path_steps": _mean_path(adjacency, size),
        "path_length": _mean_path(lengths, size),
        "weight_cv": weights.std() / weights.mean(),
        "full_weight_cv": np.sqrt(max(full.squares / pairs - full_mean**2, 0)) / full_mean,
        "entropy_rate": rate.sum(),
        "relative_entropy_rate": rate.sum() / _largest_entropy_rate(adjacency, size),
        "full_relative_entropy_rate": full_rate.sum() / np.log(max(size - 1, 2)),
        "entropy_rate_correlation": rank_correlations([rate, full_rate])[0, 1],
        "entropy_correlation": rank_correlations([entropy, full_entropy])[0, 1],
    }
    return summary, {"degree": degree, "entropy_rate": rate, "entropy": entropy}


def correlations(rows: np.ndarray) -> np.ndarray:
    """Pearson's correlations between rows, which are NaN for a constant row."""
    if rows.shape[1] < 2:
        return np.full((len(rows), len(rows)), np.nan)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.atleast_2d(np.corrcoef(rows))


def rank_correlations(rows: Iterable[np.ndarray]) -> np.ndarray:
    return correlations(np.array([stats.rankdata(row) for row in rows]))


def full_matrix(rows: Iterable[np.ndarray], size: int, pairs: np.ndarray) -> FullMatrix:
    """Sum up the rows of weights. `pairs` has earlier and later genes, sorted by the later."""
    strength, w_log_w, squares = np.zeros(size), np.zeros(size), 0.0
    sampled, wanted = [], np.split(pairs[0], np.searchsorted(pairs[1], np.arange(1, size)))
    for node, row in enumerate(rows):
        for total, terms in ((strength, row), (w_log_w, row * np.log(row))):
            total[:node] += terms
            total[node] += terms.sum()
        squares += (row * row).sum()
        sampled.append(row[wanted[node]])
    return FullMatrix(strength, w_log_w, squares, np.concatenate(sampled))


def sampled_matrix(points: np.ndarray, seed: int, pairs: np.ndarray) -> FullMatrix:
    """An estimate of `full_matrix` for `response`, from the weights to a sample of genes."""
    size, norms = len(points), (points**2).sum(axis=1)
    partners = np.random.default_rng(seed).permutation(size)[:_PARTNERS]
    sums, partner_terms = np.zeros((3, size)), -2 * points[partners].T
    for genes in np.split(np.arange(size), range(_BLOCK, size, _BLOCK)):
        distances = points[genes] @ partner_terms + norms[genes, None] + norms[partners]
        weights, others = weights_from("response", distances), genes[:, None] != partners
        for row, terms in enumerate((weights, weights * np.log(weights), weights**2)):
            sums[row, genes] = (terms * others).sum(axis=1) / others.sum(axis=1) * (size - 1)
    sampled = weights_from("response", ((points[pairs[0]] - points[pairs[1]]) ** 2).sum(axis=1))
    return FullMatrix(sums[0], sums[1], sums[2].sum() / 2, sampled)


def _entropies(
    strength: np.ndarray, w_log_w: np.ndarray, degree: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Per gene: its term −π_i Σ p log p of the entropy rate, and −Σ p log p over log degree."""
    shannon = np.maximum(np.log(strength) - w_log_w / strength, 0)
    return shannon * strength / strength.sum(), shannon / np.log(np.maximum(degree, 2))


def _mean_path(lengths: sparse.csr_array, size: int) -> float:
    """The mean shortest path from evenly spaced genes, which in small networks are all genes."""
    count = _PATH_SOURCES if size <= EXACT_GENES else _FEWER_PATH_SOURCES
    sources = np.linspace(0, size - 1, min(size, count)).round().astype(int)
    return dijkstra(lengths, indices=sources).sum() / (len(sources) * (size - 1))


def _largest_entropy_rate(adjacency: sparse.csr_array, size: int) -> float:
    """The largest entropy rate that a walk on these edges can have: log λ₁ of the adjacency."""
    if size < 3:
        return np.nan
    return np.log(eigsh(adjacency, 1, which="LA", v0=np.ones(size), return_eigenvectors=False)[0])
