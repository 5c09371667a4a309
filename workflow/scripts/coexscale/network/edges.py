"""A list of undirected edges, and the components that they connect."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

# Called once per pass. Row i holds the distances from node i to nodes 0 to i − 1.
Rows = Callable[[], Iterable[np.ndarray]]


@dataclass(frozen=True)
class Edges:
    """Each edge once, with source < target."""

    source: np.ndarray
    target: np.ndarray
    distance: np.ndarray

    def __len__(self) -> int:
        return len(self.source)

    def __getitem__(self, chosen: np.ndarray) -> "Edges":
        return Edges(self.source[chosen], self.target[chosen], self.distance[chosen])

    def rows(self, size: int) -> Iterator[np.ndarray]:
        """The rows of a distance matrix in which unlinked pairs are infinitely far apart."""
        ordered = self[np.argsort(self.target, kind="stable")]
        starts = np.searchsorted(ordered.target, np.arange(size + 1))
        for node in range(size):
            row, arriving = np.full(node, np.inf), slice(starts[node], starts[node + 1])
            row[ordered.source[arriving]] = ordered.distance[arriving]
            yield row


def union(*parts: Edges) -> Edges:
    """The distinct edges of all parts, sorted by their ends."""
    first = np.concatenate([part.source for part in parts]).astype(np.int64)
    second = np.concatenate([part.target for part in parts]).astype(np.int64)
    source, target = np.minimum(first, second), np.maximum(first, second)
    _, kept = np.unique(source << 32 | target, return_index=True)
    return Edges(source, target, np.concatenate([part.distance for part in parts]))[kept]


def never_zero(distances: np.ndarray) -> np.ndarray:
    """Distances that can be divided by, even among identical profiles."""
    positive = distances[distances > 0]
    return np.maximum(distances, np.median(positive) / 100 if len(positive) else 1)


def rows_of(matrix: np.ndarray) -> Rows:
    return lambda: (row[:node] for node, row in enumerate(matrix))


def components(size: int, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """For each node, the first node of its component. SciPy's would take longer to import."""
    root = np.arange(size)
    while (apart := root[source] != root[target]).any():
        source, target = root[source[apart]], root[target[apart]]
        np.minimum.at(root, np.maximum(source, target), np.minimum(source, target))
        while (root[root] != root).any():
            root = root[root]
    return root


def largest_component(size: int, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """A mask of the largest component. Of equally large ones, that with the first node is taken."""
    component = components(size, source, target)
    return component == np.bincount(component).argmax()
