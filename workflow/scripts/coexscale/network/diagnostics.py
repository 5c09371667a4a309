"""What one network keeps of its full weight matrix: structure, and the entropy of its walk."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import sparse, special, stats
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import eigsh

from coexscale.network.edges import Edges
from coexscale.network.weights import weights_from

EXACT_GENES = 4000  # in larger networks, figures over all pairs come from samples
_PATH_SOURCES, _FEWER_PATH_SOURCES, _PARTNERS, _BLOCK = 200, 10, 1000, 128


@dataclass(frozen=True)
class Entropies:
    """Per gene: its term −π_i Σ p log p of the entropy rate, and −Σ p log p over log degree."""

    rate: np.ndarray
    local: np.ndarray

    @classmethod
    def of(cls, strength: np.ndarray, w_log_w: np.ndarray, degree: np.ndarray) -> "Entropies":
        shannon = np.maximum(np.log(strength) - w_log_w / strength, 0)
        return cls(shannon * strength / strength.sum(), shannon / np.log(np.maximum(degree, 2)))


def describe_network(
    edges: Edges, weights: np.ndarray, all_pairs: tuple[Entropies, float], size: int
) -> tuple[dict[str, float], dict[str, np.ndarray]]:
    """Figures for the network and for each gene. `all_pairs` describes the full matrix."""
    ends, both_ways = np.r_[edges.source, edges.target], np.tile(weights, 2)
    degree = np.bincount(ends, minlength=size)
    kept = Entropies.of(
        np.bincount(ends, both_ways), np.bincount(ends, special.xlogy(both_ways, both_ways)), degree
    )
    full, full_cv = all_pairs
    summary = {
        "edges": len(edges),
        "density": 2 * len(edges) / (size * (size - 1)),
        "mean_degree": degree.mean(),
        "max_degree": degree.max(),
        "path_steps": _mean_path(edges, np.ones(len(edges)), size),
        "path_length": _mean_path(edges, edges.distance, size),
        "weight_cv": weights.std() / weights.mean(),
        "full_weight_cv": full_cv,
        "entropy_rate": kept.rate.sum(),
        "relative_entropy_rate": kept.rate.sum() / _largest_entropy_rate(edges, size),
        "full_relative_entropy_rate": full.rate.sum() / np.log(max(size - 1, 2)),
        "entropy_rate_correlation": rank_correlations([kept.rate, full.rate])[0, 1],
        "entropy_correlation": rank_correlations([kept.local, full.local])[0, 1],
    }
    return summary, {"degree": degree, "entropy_rate": kept.rate, "entropy": kept.local}


def correlations(rows: np.ndarray) -> np.ndarray:
    """Pearson's correlations between rows, which are NaN for a constant row."""
    if rows.shape[1] < 2:
        return np.full((len(rows), len(rows)), np.nan)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.atleast_2d(np.corrcoef(rows))


def rank_correlations(rows: Iterable[np.ndarray]) -> np.ndarray:
    return correlations(np.array([stats.rankdata(row) for row in rows]))


def full_matrix(rows: Iterable[np.ndarray], size: int) -> tuple[Entropies, float]:
    """The entropies of the weights of all pairs, and their coefficient of variation."""
    strength, w_log_w, squares = np.zeros(size), np.zeros(size), 0.0
    for node, row in enumerate(rows):
        for total, terms in ((strength, row), (w_log_w, row * np.log(row))):
            total[:node] += terms
            total[node] += terms.sum()
        squares += (row * row).sum()
    return _summed_up(strength, w_log_w, squares)


def sampled_matrix(points: np.ndarray, seed: int) -> tuple[Entropies, float]:
    """An estimate of `full_matrix` for `response`, from the weights to a sample of genes."""
    size, norms = len(points), (points**2).sum(axis=1)
    partners = np.random.default_rng(seed).permutation(size)[:_PARTNERS]
    sums, partner_terms = np.zeros((3, size)), -2 * points[partners].T
    for first in range(0, size, _BLOCK):
        genes = np.arange(first, min(first + _BLOCK, size))
        weights = weights_from(
            "response", points[genes] @ partner_terms + norms[genes, None] + norms[partners]
        )
        others = genes[:, None] != partners
        for total, terms in zip(
            sums, (weights, weights * np.log(weights), weights**2), strict=True
        ):
            total[genes] = (terms * others).sum(axis=1) / others.sum(axis=1) * (size - 1)
    return _summed_up(sums[0], sums[1], sums[2].sum() / 2)


def _summed_up(
    strength: np.ndarray, w_log_w: np.ndarray, squares: float
) -> tuple[Entropies, float]:
    size = len(strength)
    pairs = size * (size - 1) / 2
    mean = strength.sum() / 2 / pairs
    variation = np.sqrt(max(squares / pairs - mean**2, 0)) / mean
    return Entropies.of(strength, w_log_w, np.full(size, size - 1)), variation


def _matrix(edges: Edges, values: np.ndarray, size: int) -> sparse.csr_array:
    ends = (np.r_[edges.source, edges.target], np.r_[edges.target, edges.source])
    return sparse.csr_array((np.tile(values, 2), ends), (size, size))


def _mean_path(edges: Edges, lengths: np.ndarray, size: int) -> float:
    """The mean shortest path from evenly spaced genes, which in small networks are all genes."""
    count = _PATH_SOURCES if size <= EXACT_GENES else _FEWER_PATH_SOURCES
    sources = np.linspace(0, size - 1, min(size, count)).round().astype(int)
    paths = dijkstra(_matrix(edges, lengths, size), indices=sources)
    return paths.sum() / (len(sources) * (size - 1))


def _largest_entropy_rate(edges: Edges, size: int) -> float:
    """The largest entropy rate that a walk on these edges can have: log λ₁ of the adjacency."""
    if size < 3:
        return np.nan
    adjacency = _matrix(edges, np.ones(len(edges)), size)
    return np.log(eigsh(adjacency, 1, which="LA", v0=np.ones(size), return_eigenvectors=False)[0])
