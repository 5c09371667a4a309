"""Edge weights from distances."""

import numpy as np

from coexscale.network.edges import Edges, never_zero

_FAINTEST = 1e-12  # every edge must carry some flow
_BALANCING_ROUNDS = 20


def weights_from(name: str, distances: np.ndarray) -> np.ndarray:
    """Weights that need only the pair's own distance, as for the full matrix."""
    if name == "response":
        return 1 / (1 + distances)
    return np.maximum(1 - distances / (2 if name == "cosine" else 1), _FAINTEST)


def edge_weights(name: str, edges: Edges, size: int) -> np.ndarray:
    """`response` has a kernel on each pair's local scale, balanced to give genes equal strength.

    Its heavy tail lets separate groups merge, nearest first, at a Markov time within reach.
    """
    if name != "response":
        return weights_from(name, edges.distance)

    def per_gene(values: np.ndarray) -> np.ndarray:
        return np.bincount(edges.source, values, size) + np.bincount(edges.target, values, size)

    scale = never_zero(per_gene(edges.distance) / per_gene(np.ones(len(edges))))
    weights = 1 / (1 + edges.distance / np.sqrt(scale[edges.source] * scale[edges.target])) ** 2
    for _ in range(_BALANCING_ROUNDS):
        strength = per_gene(weights)
        weights /= np.sqrt(strength[edges.source] * strength[edges.target])
    return np.maximum(weights / weights.max(), _FAINTEST)
