"""How well a cluster holds together in each condition, beyond what clustering makes of noise."""

import warnings
from collections.abc import Sequence

import numpy as np
from scipy.cluster.vq import kmeans2

from coexscale.compiled.threads import single_blas_thread
from coexscale.distances.shapes import scaled_responses
from coexscale.profiles import sum_by_label

_GENES_PER_CLUSTER = 200  # more would not move the level of noise


def shared_response(
    points: np.ndarray, labels: np.ndarray, is_measured: np.ndarray | None = None
) -> np.ndarray:
    """Per cluster, its genes' mean pairwise inner product over their mean squared norm.

    It is 1 for equal responses, and 0 for unrelated ones, for none at all and for a single gene.
    Genes that are not measured have zeros, and do not count.
    """
    squared_norms = np.bincount(labels, (points**2).sum(axis=1))
    pairwise = (sum_by_label(points, labels) ** 2).sum(axis=1) - squared_norms
    most = (np.bincount(labels, is_measured) - 1) * squared_norms
    return np.divide(pairwise, most, out=np.zeros(len(squared_norms)), where=most > 0)


def noise_levels(
    changes: Sequence[np.ndarray], n_clusters: int, amplitude: float, seed: int
) -> np.ndarray:
    """Per condition, the shared response of as many k-means clusters of scrambled profiles."""
    generator = np.random.default_rng(seed)
    genes = generator.permutation(len(changes[0]))[: _GENES_PER_CLUSTER * n_clusters]
    blocks = [
        scaled_responses(_scrambled(condition[genes], generator), amplitude)
        for condition in changes
    ]
    with single_blas_thread(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of empty clusters, which count for nothing
        labels = kmeans2(np.hstack(blocks), n_clusters, iter=30, minit="points", seed=generator)[1]
    _, labels, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    return np.array([np.average(shared_response(block, labels), weights=sizes) for block in blocks])


def coherence(observed: np.ndarray, noise: float) -> np.ndarray:
    """The shared response, rescaled so that 1 means equal responses and 0 is what noise gives."""
    return (observed - noise) / max(1 - noise, 1e-9)


def _scrambled(changes: np.ndarray, generator: np.random.Generator) -> np.ndarray:
    """Each gene with shuffled times and a random sign. A baseline at 0 is subtracted anew."""
    mixed = generator.permuted(changes, axis=1) * generator.choice([-1, 1], (len(changes), 1))
    baselines = np.flatnonzero((abs(changes) < 1e-9).all(axis=0))
    return mixed - mixed[:, baselines[:1]] if len(baselines) else mixed
