"""The ways to turn distances into a connected, sparse network."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from coexscale.network.edges import Edges, Rows, components, never_zero, union
from coexscale.network.neighbours import nearest_in_rows, nearest_points
from coexscale.network.tree import bottlenecks, spanning_tree

FEWEST_SHARE, MOST_SHARE = 0.5, 4  # of `neighbours`, in an adaptive graph


def relaxed_tree(
    rows: Rows, size: int, gamma: float, lowered: Callable[[np.ndarray], np.ndarray] = np.asarray
) -> Edges:
    """The spanning tree, and every pair with mlink_ij + γ(d_i + d_j) > d_ij.

    mlink is the longest edge on the tree path, and d_i the distance to i's nearest neighbour.
    `lowered` is applied to d_ij first, to find the pairs that might pass once it is known better.
    """
    tree = spanning_tree(rows(), size)
    nearest = np.full(size, np.finfo(float).max / 1e6)
    for ends in (tree.source, tree.target):
        np.minimum.at(nearest, ends, tree.distance)
    parts = [tree]
    for node, (row, mlink) in enumerate(zip(rows(), bottlenecks(tree, size), strict=True)):
        allowed = mlink + gamma * (nearest[node] + nearest[:node])
        kept = np.flatnonzero(allowed > lowered(row))
        parts.append(Edges(kept, np.full(len(kept), node), row[kept]))
    return union(*parts)


def neighbour_graph(rows: Rows, size: int, neighbours: int, adaptive: bool = False) -> Edges:
    """Each node joined to its nearest neighbours, and the spanning tree."""
    edges = _to_nearest(partial(nearest_in_rows, rows, size), neighbours, adaptive)
    return union(spanning_tree(rows(), size), edges)


def point_graph(points: np.ndarray, neighbours: int, adaptive: bool, threads: int = 1) -> Edges:
    """The neighbour graph or the adaptive graph of points, without the distances of all pairs.

    Of the spanning tree, it takes only the edges that join its components.
    """
    find = partial(nearest_points, points, threads=threads)
    edges = _to_nearest(find, neighbours, adaptive)
    while (parts := components(len(points), edges.source, edges.target)).any():
        exits = _to_nearest(partial(find, groups=parts), 1, adaptive=False)
        order = np.argsort(exits.distance, kind="stable")
        edges = union(edges, exits[order[np.unique(parts[order], return_index=True)[1]]])
    return union(edges)


def _to_nearest(find: Callable[[int], Sequence[np.ndarray]], count: int, adaptive: bool) -> Edges:
    """Edges to `count` neighbours. `find` gives any number of them, and their distances.

    An adaptive graph has more in crowded places, so that tight groups stay whole. A node's reach is
    the distance to its neighbour number `count`. It gets `count` times the median reach over its
    reach. Neighbours beyond `count` must lie within the median reach.
    """
    nearest, distance = find(count * (MOST_SHARE if adaptive else 1))
    kept = np.isfinite(distance)
    if adaptive:
        reach, rank = never_zero(distance[:, count - 1]), np.arange(distance.shape[1])
        share = np.clip(np.median(reach) / reach, FEWEST_SHARE, MOST_SHARE)
        kept &= rank < np.round(share * count)[:, None]
        # A small tight group runs out of genes, and must not take further neighbours from another.
        kept &= (rank < count) | (distance <= np.median(reach))
    return Edges(np.nonzero(kept)[0], nearest[kept], distance[kept])
