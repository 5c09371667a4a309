"""How well a module holds together in each condition, beyond what clustering makes of noise."""

import warnings
from collections.abc import Sequence

import numpy as np
from scipy.cluster.vq import kmeans2

from coexscale.compiled.threads import single_blas_thread
from coexscale.distances.euclidean import scaled_responses
from coexscale.profiles import sum_by_label

_GENES_PER_CLUSTER = 200  # more would not move the level of noise


def shared_response(
    points: np.ndarray, labels: np.ndarray, is_measured: np.ndarray | None = None
) -> np.ndarray:
    """Per module, its genes' mean pairwise inner product over their mean squared norm.

    It is 1 for equal responses, and 0 for unrelated ones, for none at all and for a single gene.
    Genes that are not measured have zeros, and do not count.
    """
    own = np.bincount(labels, (points**2).sum(axis=1))
    pairwise = (sum_by_label(points, labels) ** 2).sum(axis=1) - own
    most = (np.bincount(labels, is_measured) - 1) * own
    return np.divide(pairwise, most, out=np.zeros(len(own)), where=most > 0)


def noise_levels(
    changes: Sequence[np.ndarray], n_clusters: int, amplitude: float, seed: int
) -> np.ndarray:
    """Per condition, the shared response of as many k-means clusters of scrambled profiles."""
    generator = np.random.default_rng(seed)
    genes = generator.permutation(len(changes[0]))[: _GENES_PER_CLUSTER * n_clusters]
    blocks = [scaled_responses(_scrambled(own[genes], generator), amplitude) for own in changes]
    with single_blas_thread(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of empty clusters, which count for nothing
        labels = kmeans2(np.hstack(blocks), n_clusters, iter=30, minit="points", seed=generator)[1]
    labels = np.unique(labels, return_inverse=True)[1]
    return np.array(
        [np.average(shared_response(b, labels), weights=np.bincount(labels)) for b in blocks]
    )


def coherence(observed: np.ndarray, noise: float) -> np.ndarray:
    """1 for equal responses, and 0 for what noise would give."""
    return (observed - noise) / max(1 - noise, 1e-9)


def _scrambled(changes: np.ndarray, generator: np.random.Generator) -> np.ndarray:
    """Times shuffled and the sign drawn, gene by gene. A baseline at 0 is subtracted anew."""
    mixed = generator.permuted(changes, axis=1) * generator.choice([-1, 1], (len(changes), 1))
    baselines = np.flatnonzero((abs(changes) < 1e-9).all(axis=0))
    return mixed - mixed[:, baselines[:1]] if len(baselines) else mixed
