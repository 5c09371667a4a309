"""From a distance to a weighted network."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from coexscale.distances.base import Distance, SquaredEuclidean
from coexscale.distances.gp import GaussianProcessDistance
from coexscale.network.edges import Edges, Rows
from coexscale.network.sparsify import MOST_SHARE, neighbour_graph, point_graph, relaxed_tree
from coexscale.network.weights import edge_weights

# In a small study, more neighbours would link separate groups, and fewer would tear one apart.
_GENES_PER_NEIGHBOUR, _FEWEST_NEIGHBOURS = 10, 5
_KEPT_IN_MEMORY = 6000  # genes


@dataclass(frozen=True)
class GraphSettings:
    graph: str = "rmst"
    gamma: float = 0.5
    neighbours: int = 25


def build_network(
    distance: Distance, settings: GraphSettings, stored: Rows | None = None, threads: int = 1
) -> tuple[Edges, np.ndarray]:
    """The edges and their weights. `stored` gives the distance's rows, if they were kept."""
    name, size = distance.name, distance.size
    is_tree, is_adaptive = settings.graph == "rmst", settings.graph == "adaptive"
    most = max(size // _GENES_PER_NEIGHBOUR, _FEWEST_NEIGHBOURS)
    neighbours = min(settings.neighbours, most, size - 1)
    if isinstance(distance, SquaredEuclidean) and name == "response" and not is_tree:
        edges = point_graph(distance.points, neighbours, is_adaptive, threads)
        return edges, edge_weights(name, edges, size)
    rows = stored or partial(distance.rows, threads)
    if not stored and size <= _KEPT_IN_MEMORY:
        rows = partial(iter, list(rows()))
    if isinstance(distance, GaussianProcessDistance):  # refine every pair that could be an edge
        if is_tree:
            close = relaxed_tree(rows, size, settings.gamma, distance.shortest_possible)
        else:
            close = neighbour_graph(rows, size, (MOST_SHARE + 1) * neighbours)
        # Both are lower bounds on the evidence, so the shorter distance is the better one.
        refined = np.minimum(distance.refined(close.source, close.target, threads), close.distance)
        rows = partial(Edges(close.source, close.target, refined).rows, size)
    if is_tree:
        edges = relaxed_tree(rows, size, settings.gamma)
    else:
        edges = neighbour_graph(rows, size, neighbours, is_adaptive)
    return edges, edge_weights(name, edges, size)
