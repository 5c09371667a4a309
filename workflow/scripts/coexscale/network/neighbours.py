"""Exact nearest neighbours among points, without the distances of all pairs."""

import numpy as np

from coexscale.compiled.kernels import kernel
from coexscale.compiled.threads import ordered_map, slices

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

    def search(part: slice) -> tuple[np.ndarray, ...]:
        neighbours, distances = _search(columns, sorted_groups, order, part.start, part.stop, count)
        ranks = np.lexsort((neighbours, distances))
        return tuple(np.take_along_axis(table, ranks, 1) for table in (neighbours, distances))

    parts = [*ordered_map(search, slices(len(points), _QUERIES), threads)]
    neighbours, distances = (
        np.vstack(pieces)[np.argsort(order)] for pieces in zip(*parts, strict=True)
    )
    return neighbours, distances
