"""Causal structure identification: which neighbours best predict a gene's next value.

For each set S of at most two neighbours, a GP predicts x_i(t_{k+1}) from (x_i, x_S)(t_k). One
θ = (σ_f, ℓ, σ_n) maximises logsumexp(L_S) + log prior, and P(j→i) = Σ_{S∋j} softmax(L)_S.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from coexscale.compiled.kernels import bare_helper, kernel
from coexscale.compiled.threads import ordered_map, slices
from coexscale.network.edges import Edges

_LANES = 64  # parent sets handled side by side, so that the inner loops vectorise
_GENES_AT_ONCE = 1000
_GRADIENT_TOLERANCE, _MOST_STEPS, _LONGEST_STEP = 2e-3, 60, 0.7
_TIE = 1e-9

Prior = tuple[float, float]  # the shape and scale of the Gamma prior on each part of θ


def direct_edges(
    shapes: np.ndarray, edges: Edges, prior: Prior, max_candidates: int, threads: int = 1
) -> dict[str, np.ndarray]:
    """Each edge in its more probable direction. A tie points from the earlier gene to the later.

    A gene's candidate parents are its nearest `max_candidates` neighbours.
    """
    parent, child = np.r_[edges.source, edges.target], np.r_[edges.target, edges.source]
    order = np.lexsort((parent, np.tile(edges.distance, 2), child))
    place = np.arange(len(order)) - np.searchsorted(child[order], child[order])
    order = order[place < max_candidates]
    indptr = np.searchsorted(child[order], np.arange(len(shapes) + 1))
    both = np.zeros(len(parent))
    both[order] = parent_probabilities(shapes, indptr, parent[order], prior, threads)
    forward, backward = both.reshape(2, -1)
    flip = backward > forward * (1 + _TIE)
    return {
        "source": np.where(flip, edges.target, edges.source),
        "target": np.where(flip, edges.source, edges.target),
        "probability": np.where(flip, backward, forward),
        "reverse_probability": np.where(flip, forward, backward),
    }


def parent_probabilities(
    shapes: np.ndarray, indptr: np.ndarray, parents: np.ndarray, prior: Prior, threads: int = 1
) -> np.ndarray:
    """P(parent → gene) for each entry of `parents`; gene i's are `indptr[i]:indptr[i + 1]`."""
    probabilities, (shape, scale) = np.zeros(len(parents)), prior
    indptr, parents = indptr.astype(np.int64), parents.astype(np.int64)

    def posterior(genes: np.ndarray, log_theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        theta = np.exp(log_theta)
        scores = _likelihoods(shapes, indptr, parents, genes, theta, probabilities)
        log_prior = ((shape - 1) * log_theta - theta / scale).sum(axis=1)
        return scores[:, 0] + log_prior, scores[:, 1:] + shape - 1 - theta / scale

    parts = [np.arange(part.start, part.stop) for part in slices(len(shapes), _GENES_AT_ONCE)]
    list(ordered_map(partial(_maximise, posterior, prior, shapes.shape[1]), parts, threads))
    return probabilities


def _maximise(posterior: Callable[..., Any], prior: Prior, times: int, genes: np.ndarray) -> None:
    """BFGS on log θ for many genes at once; SciPy's cost per call would exceed the work."""
    shape, scale = prior
    point = np.full((len(genes), 3), np.log((shape - 1) * scale))
    value, slope = posterior(genes, point)
    curvature = shape - 1 + times * np.array([0.4, 0.1, 0.7])
    inverse = np.tile(np.diag(1 / curvature), (len(genes), 1, 1))
    for _ in range(_MOST_STEPS):
        active = np.flatnonzero(abs(slope).max(axis=1) > _GRADIENT_TOLERANCE)
        if not len(active):
            break
        step = np.einsum("gij,gj->gi", inverse[active], slope[active])
        step /= np.maximum(abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
        new_value, new_slope = posterior(genes[active], point[active] + step)
        rose = new_value >= value[active]
        inverse[active[~rose]] /= 3
        moved, step, change = active[rose], step[rose], (slope[active] - new_slope)[rose]
        point[moved] += step
        value[moved], slope[moved] = new_value[rose], new_slope[rose]
        bend = np.einsum("gi,gi->g", step, change)
        weight = np.divide(1, bend, out=np.zeros_like(bend), where=bend > 1e-14)[:, None, None]
        turn = np.eye(3) - weight * step[:, :, None] * change[:, None, :]
        inverse[moved] = turn @ inverse[moved] @ turn.mT + weight * step[:, :, None] * step[:, None]


@bare_helper
def _invert(matrix: np.ndarray, lanes: int, determinant: np.ndarray, factor: np.ndarray) -> None:
    """Turn the lower triangles of `lanes` matrices into minus their inverses, by sweeping."""
    size = len(matrix)
    for pivot in range(size):
        for s in range(lanes):
            determinant[s] *= matrix[pivot, pivot, s]
            factor[size, s] = 1 / matrix[pivot, pivot, s]
        for i in range(size):
            column = matrix[max(i, pivot), min(i, pivot)]
            for s in range(lanes):
                factor[i, s] = column[s]
        for i in range(size):
            if i == pivot:
                continue
            column = matrix[max(i, pivot), min(i, pivot)]
            scaled, reciprocal = factor[i], factor[size]
            for s in range(lanes):
                column[s] = scaled[s] * reciprocal[s]
            for j in range(i + 1):
                if j != pivot:
                    entry, other = matrix[i, j], factor[j]
                    for s in range(lanes):
                        entry[s] -= column[s] * other[s]
        for s in range(lanes):
            matrix[pivot, pivot, s] = -factor[size, s]


@bare_helper
def _score_sets(
    target: np.ndarray,
    noise: float,
    matrix: np.ndarray,
    stretch: np.ndarray,
    lanes: int,
    solved: np.ndarray,
    scores: np.ndarray,
) -> None:
    """For covariances K and dK/dlog ℓ: the rows of `scores` become L and its slopes in log θ."""
    size = len(target)
    likelihood, signal_slope, length_slope, noise_slope = scores[0], scores[1], scores[2], scores[3]
    for s in range(lanes):
        likelihood[s], signal_slope[s], length_slope[s], noise_slope[s] = 1.0, 0.0, 0.0, 0.0
    _invert(matrix, lanes, likelihood, solved)
    for i in range(size):
        solution = solved[i]
        for s in range(lanes):
            solution[s] = 0.0
        for j in range(size):
            entry, value = matrix[max(i, j), min(i, j)], target[j]
            for s in range(lanes):
                solution[s] -= entry[s] * value
        for s in range(lanes):
            signal_slope[s] += solution[s] * target[i]
            noise_slope[s] += noise * (solution[s] * solution[s] + matrix[i, i, s])
        for j in range(i):
            entry, other, change = matrix[i, j], solved[j], stretch[i, j]
            for s in range(lanes):
                length_slope[s] += (solution[s] * other[s] + entry[s]) * change[s]
    for s in range(lanes):
        likelihood[s] = -0.5 * (signal_slope[s] + math.log(likelihood[s]))
        signal_slope[s] -= size + noise_slope[s]


@kernel
def _likelihoods(
    shapes: np.ndarray,
    indptr: np.ndarray,
    parents: np.ndarray,
    genes: np.ndarray,
    thetas: np.ndarray,
    probabilities: np.ndarray,
) -> np.ndarray:
    """Per gene: logsumexp(L_S) up to a constant, and its slopes. Also fills `probabilities`."""
    size = shapes.shape[1] - 1
    results = np.zeros((len(genes), 4))
    matrix, stretch = np.empty((size, size, _LANES)), np.empty((size, size, _LANES))
    solved, scores = np.empty((size + 1, _LANES)), np.empty((4, _LANES))
    firsts, seconds = np.empty(_LANES, np.uint64), np.empty(_LANES, np.uint64)
    for row, gene in enumerate(genes):
        signal, length, noise = thetas[row, 0] ** 2, thetas[row, 1], thetas[row, 2] ** 2
        start, count = indptr[gene], indptr[gene + 1] - indptr[gene]
        # The kernel has a factor for each candidate, for "no parent", and for the gene itself.
        gaps, factors = np.zeros((size, size, count + 2)), np.empty((size, size, count + 2))
        for k in range(count + 2):
            series = shapes[parents[start + k] if k < count else gene]
            for i in range(size):
                for j in range(i):
                    if k != count:
                        gaps[i, j, k] = ((series[i] - series[j]) / length) ** 2
                    factors[i, j, k] = math.exp(-0.5 * gaps[i, j, k])
        weights, top, total = np.zeros(count + 1), -np.inf, 0.0
        first, second, left = 0, min(1, count), 1 + count * (count + 1) // 2
        while left:
            lanes = min(left, _LANES)
            left -= lanes
            for s in range(lanes):
                firsts[s], seconds[s] = first, second
                second += 1
                if second > count:
                    first, second = first + 1, min(first + 2, count)
            for i in range(size):
                for s in range(lanes):
                    matrix[i, i, s] = signal + noise
                for j in range(i):
                    gene_factor, gene_gap = signal * factors[i, j, count + 1], gaps[i, j, count + 1]
                    for s in range(lanes):
                        entry = gene_factor * factors[i, j, firsts[s]] * factors[i, j, seconds[s]]
                        gap = gene_gap + gaps[i, j, firsts[s]] + gaps[i, j, seconds[s]]
                        matrix[i, j, s], stretch[i, j, s] = entry, entry * gap
            _score_sets(shapes[gene, 1:], noise, matrix, stretch, lanes, solved, scores)
            for s in range(lanes):
                if scores[0, s] > top:
                    shrink, top = math.exp(top - scores[0, s]), scores[0, s]
                    total *= shrink
                    for k in range(count):
                        weights[k] *= shrink
                    for k in range(1, 4):
                        results[row, k] *= shrink
                weight = math.exp(scores[0, s] - top)
                total += weight
                weights[firsts[s]] += weight
                weights[seconds[s]] += weight
                for k in range(1, 4):
                    results[row, k] += weight * scores[k, s]
        results[row, 0] = top + math.log(total)
        for k in range(1, 4):
            results[row, k] /= total
        for k in range(count):
            probabilities[start + k] = weights[k] / total
    return results
