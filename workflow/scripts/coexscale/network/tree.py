"""The minimum spanning tree in one pass over the distances and in linear memory."""

from collections.abc import Iterable, Iterator

import numpy as np

from coexscale.compiled.kernels import kernel
from coexscale.network.edges import Edges, union


@kernel
def _add_node(
    row: np.ndarray, pointer: np.ndarray, height: np.ndarray, edge: np.ndarray, arriving: np.ndarray
) -> None:
    """One step of Sibson's SLINK, carrying along the edge behind each merge height.

    Equal distances are ordered by edge number, which makes the tree unique. `row` is overwritten.
    """
    node = len(row)
    pointer[node], height[node], edge[node] = node, np.inf, 2**62
    for i in range(node):
        arriving[i] = node << 32 | i
    for i in range(node):
        above = pointer[i]
        spare, spare_edge = row[i], arriving[i]
        if (spare, spare_edge) <= (height[i], edge[i]):
            spare, spare_edge, height[i], edge[i] = height[i], edge[i], spare, spare_edge
            pointer[i] = node
        if (spare, spare_edge) < (row[above], arriving[above]):
            row[above], arriving[above] = spare, spare_edge
    for i in range(node):
        if (height[i], edge[i]) >= (height[pointer[i]], edge[pointer[i]]):
            pointer[i] = node


def spanning_tree(rows: Iterable[np.ndarray], size: int) -> Edges:
    """The minimum spanning tree. Infinite distances are never edges, so it can be a forest."""
    pointer, edge, arriving = np.empty((3, size), np.int64)
    height = np.empty(size)
    for row in rows:
        _add_node(row.astype(float), pointer, height, edge, arriving)
    return union(Edges(edge & 0xFFFFFFFF, edge >> 32, height)[np.isfinite(height)])


def bottlenecks(tree: Edges, size: int) -> Iterator[np.ndarray]:
    """For each node in turn, the longest edge on the tree path to each node before it.

    Nodes are lined up so that this is the largest gap between their two places in the line.
    """
    runs = {node: [node] for node in range(size)}
    run_of, gap_after = list(range(size)), np.full(size, np.inf)
    for k in np.argsort(tree.distance, kind="stable"):
        ends = (run_of[tree.source[k]], run_of[tree.target[k]])
        shorter, longer = sorted(ends, key=lambda run: len(runs[run]))
        gap_after[runs[longer][-1]] = tree.distance[k]
        for node in runs[shorter]:
            run_of[node] = longer
        runs[longer] += runs.pop(shorter)
    line = [node for run in runs.values() for node in run]
    places, gaps = np.argsort(line), gap_after[line]
    for node, place in enumerate(places):
        longest = np.zeros(size)
        longest[:place] = np.maximum.accumulate(gaps[:place][::-1])[::-1]
        longest[place + 1 :] = np.maximum.accumulate(gaps[place:-1])
        yield longest[places[:node]]
