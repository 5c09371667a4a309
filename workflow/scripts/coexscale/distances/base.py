"""What every distance offers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from coexscale.compiled.threads import ordered_map, slices

_BLOCK_ROWS = 256
_KEPT_IN_MEMORY = 6000  # genes


class Distance(ABC):
    """Distances between `size` genes, computed a block of rows at a time."""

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

    def passes(self, threads: int = 1) -> Callable[[], Iterable[np.ndarray]]:
        """A function that gives the rows anew for each pass. They are kept if they are few."""
        kept = list(self.rows(threads)) if self.size <= _KEPT_IN_MEMORY else None
        return lambda: kept or self.rows(threads)
