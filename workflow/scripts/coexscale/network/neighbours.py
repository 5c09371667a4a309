"""Exact nearest neighbours from streamed distances, or among points without all their distances."""

import numpy as np

from coexscale.compiled.kernels import kernel
from coexscale.compiled.threads import ordered_map, slices
from coexscale.network.edges import Rows

_BLOCK, _QUERIES = 256, 1024


@kernel
def _search(
    columns: np.ndarray, groups: np.ndarray, names: np.ndarray, start: int, stop: int, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each query's neighbours as a heap, the farthest on top. `columns[0]` must be sorted.

    Blocks are scanned outwards along that axis, until the gap on it alone rules out the rest.
    """
    dimensions, size = columns.shape
    neighbours = np.empty((stop - start, count), np.int64)
    distances, block = np.empty((stop - start, count)), np.empty(_BLOCK)
    for query in range(start, stop):
        heap, keys = neighbours[query - start], distances[query - start]
        for slot in range(count):
            heap[slot], keys[slot] = size, np.inf
        low = high = query
        while low > 0 or high < size:
            below = columns[0, query] - columns[0, low - 1] if low > 0 else np.inf
            above = columns[0, high] - columns[0, query] if high < size else np.inf
            if min(below, above) ** 2 > keys[0]:
                break
            if below < above:
                first, last = max(low - _BLOCK, 0), low
                low = first
            else:
                first, last = high, min(high + _BLOCK, size)
                high = last
            for k in range(_BLOCK):
                block[k] = 0.0
            for axis in range(dimensions):
                coordinate, others = columns[axis, query], columns[axis, first:last]
                for k in range(len(others)):
                    block[k] += (others[k] - coordinate) ** 2
            for k in range(last - first):
                if block[k] > keys[0] or groups[first + k] == groups[query]:
                    continue
                key, name, slot = block[k], names[first + k], 0
                if key == keys[0] and name > heap[0]:
                    continue
                while 2 * slot + 1 < count:
                    child = 2 * slot + 1
                    if child + 1 < count:
                        child += (keys[child + 1], heap[child + 1]) > (keys[child], heap[child])
                    if (keys[child], heap[child]) <= (key, name):
                        break
                    keys[slot], heap[slot], slot = keys[child], heap[child], child
                keys[slot], heap[slot] = key, name
    return neighbours, distances


def nearest_points(
    points: np.ndarray, count: int, groups: np.ndarray | None = None, threads: int = 1
) -> tuple[np.ndarray, np.ndarray]:
    """Each point's `count` nearest neighbours, and their squared distances. Ties go by row.

    With `groups`, only points of other groups count as neighbours.
    """
    widest_first = np.argsort(-points.var(axis=0), kind="stable")
    order = np.argsort(points[:, widest_first[0]], kind="stable")
    columns = np.ascontiguousarray(points[order][:, widest_first].T, float)
    sorted_groups = (order if groups is None else groups[order]).astype(np.int64)
    nearest, distances = np.empty((len(points), count), np.int64), np.empty((len(points), count))

    def search(part: slice) -> None:
        heaps = _search(columns, sorted_groups, order, part.start, part.stop, count)
        nearest[order[part]], distances[order[part]] = _nearest_first(*heaps)

    list(ordered_map(search, slices(len(points), _QUERIES), threads))
    return nearest, distances


def nearest_in_rows(rows: Rows, size: int, neighbours: int) -> tuple[np.ndarray, np.ndarray]:
    """Each node's neighbours and their distances, nearest first. Ties go by node order."""
    nearest = np.zeros((size, neighbours), np.int64)
    distance = np.full((size, neighbours), np.inf)
    farthest = np.full(size, np.inf)
    for node, row in enumerate(rows()):
        cutoff = np.partition(row, neighbours)[neighbours] if node > neighbours else np.inf
        close = np.flatnonzero(row <= cutoff)
        close = close[np.argsort(row[close], kind="stable")[:neighbours]]
        nearest[node, : len(close)], distance[node, : len(close)] = close, row[close]
        farthest[node] = distance[node, -1]
        gaining = np.flatnonzero(row < farthest[:node])
        is_farthest = distance[gaining] == farthest[gaining, None]
        slot = np.where(is_farthest, nearest[gaining], -1).argmax(axis=1)
        nearest[gaining, slot], distance[gaining, slot] = node, row[gaining]
        farthest[gaining] = distance[gaining].max(axis=1)
    return _nearest_first(nearest, distance)


def _nearest_first(nearest: np.ndarray, distance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    order = np.lexsort((nearest, distance))
    return np.take_along_axis(nearest, order, 1), np.take_along_axis(distance, order, 1)
