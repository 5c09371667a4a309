"""What every distance offers, and the plainest one."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from coexscale.compiled.threads import ordered_map, slices

_BLOCK_ROWS = 256
_ROUNDING = 1e-13


class Distance(ABC):
    """Distances between `size` genes, computed a block of rows at a time."""

    name: str
    size: int

    @abstractmethod
    def block(self, rows: slice) -> np.ndarray:
        """The distances of `rows` to rows 0 to `rows.stop`. Only those below the diagonal count."""

    def rows(self, threads: int = 1) -> Iterator[np.ndarray]:
        """For each gene in turn, its distances to the genes before it."""
        parts = slices(self.size, _BLOCK_ROWS)
        for part, block in zip(parts, ordered_map(self.block, parts, threads), strict=True):
            for gene, row in enumerate(block, part.start):
                yield row[:gene]


class SquaredEuclidean(Distance):
    def __init__(self, name: str, points: np.ndarray) -> None:
        self.name, self.size, self.points = name, len(points), points
        self._norms = np.einsum("ij,ij->i", points, points)

    def block(self, rows: slice) -> np.ndarray:
        norms = np.add.outer(self._norms[rows], self._norms[: rows.stop])
        distances = norms - 2 * self.points[rows] @ self.points[: rows.stop].T
        distances[distances < _ROUNDING * norms] = 0  # identical profiles are exactly 0 apart
        return distances
