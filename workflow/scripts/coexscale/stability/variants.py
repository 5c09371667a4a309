"""The three walks on a gene network."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from coexscale.stability.walk import Walk, directed_walk, undirected_walk

WeightedEdges = tuple[np.ndarray, np.ndarray, np.ndarray]


def variant_edges(variant: str, table: Mapping[str, np.ndarray]) -> WeightedEdges:
    """The variant's edges. `table` is the network for `undirected`, and else its directions."""
    weight = table["probability" if variant == "directed_csi" else "weight"]
    return table["source"], table["target"], weight


def walk_maker(variant: str, size: int, teleportation: float) -> Callable[..., Walk]:
    if variant == "undirected":
        return partial(undirected_walk, size)
    return partial(directed_walk, size, teleportation=teleportation)
