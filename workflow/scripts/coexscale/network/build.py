"""From points or streamed distances to a weighted network."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from coexscale.network.edges import Edges, Rows
from coexscale.network.sparsify import MOST_SHARE, neighbour_graph, point_graph, relaxed_tree
from coexscale.network.weights import edge_weights

if TYPE_CHECKING:
    from coexscale.distances.gp import GaussianProcessDistance

# In a small study, more neighbours would link separate groups, and fewer would tear one apart.
_GENES_PER_NEIGHBOUR, _FEWEST_NEIGHBOURS = 10, 5


@dataclass(frozen=True)
class GraphSettings:
    graph: str = "rmst"
    gamma: float = 0.5
    neighbours: int = 25

    def neighbours_among(self, size: int) -> int:
        return min(self.neighbours, max(size // _GENES_PER_NEIGHBOUR, _FEWEST_NEIGHBOURS), size - 1)


def point_network(
    points: np.ndarray, settings: GraphSettings, threads: int = 1
) -> tuple[Edges, np.ndarray]:
    """A `knn` or `adaptive` graph with the weights of `response`."""
    neighbours = settings.neighbours_among(len(points))
    edges = point_graph(points, neighbours, settings.graph == "adaptive", threads)
    return edges, edge_weights("response", edges, len(points))


def build_network(
    name: str,
    rows: Rows,
    size: int,
    settings: GraphSettings,
    gp: "GaussianProcessDistance | None" = None,
    threads: int = 1,
) -> tuple[Edges, np.ndarray]:
    """The edges and their weights. With `gp`, every pair that could be an edge is refined first."""
    neighbours = settings.neighbours_among(size)
    is_tree = settings.graph == "rmst"
    if gp:
        if is_tree:
            close = relaxed_tree(rows, size, settings.gamma, gp.shortest_possible)
        else:
            close = neighbour_graph(rows, size, (MOST_SHARE + 1) * neighbours)
        # Both are lower bounds on the evidence, so the shorter distance is the better one.
        refined = np.minimum(gp.refined(close.source, close.target, threads), close.distance)
        rows = partial(Edges(close.source, close.target, refined).rows, size)
    if is_tree:
        edges = relaxed_tree(rows, size, settings.gamma)
    else:
        edges = neighbour_graph(rows, size, neighbours, settings.graph == "adaptive")
    return edges, edge_weights(name, edges, size)
