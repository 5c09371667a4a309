"""What the optimiser maximises at one Markov time."""

from dataclasses import dataclass

import numpy as np

from coexscale.stability.louvain import MASS_UNITS, Graph, improve, merge


@dataclass(frozen=True)
class Quality:
    """Σ_c [F(c, c) − P_c² + 2·U_c·V_c], which is stability up to a shift and a positive factor."""

    flow: Graph
    mass: np.ndarray
    offset: float = 0.0

    def __len__(self) -> int:
        return len(self.mass)

    def louvain(self, seeds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One partition from singletons per seed, and its value."""
        partitions = np.tile(np.arange(len(self), dtype=np.uint32), (len(seeds), 1))
        return partitions, improve(self.flow, self.mass, partitions, seeds, False) + self.offset

    def leiden(self, partitions: np.ndarray, seeds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One Leiden iteration from each row, which can only raise its value."""
        partitions = partitions.astype(np.uint32)
        return partitions, improve(self.flow, self.mass, partitions, seeds, True) + self.offset

    def merged(self, parts: np.ndarray) -> "Quality":
        """The same objective over partitions that keep each part whole."""
        flow, mass, inside = merge(
            self.flow, self.mass, parts.astype(np.uint32), int(parts.max()) + 1
        )
        return Quality(flow, mass, self.offset + inside / MASS_UNITS**2)


def sparse_flow(size: int, first: np.ndarray, second: np.ndarray, weights: np.ndarray) -> Graph:
    """F with each weight at (first, second) and at (second, first)."""
    kept = (weights > 0) & (first != second)
    rows, columns = np.r_[first[kept], second[kept]], np.r_[second[kept], first[kept]]
    order = np.argsort(rows.astype(np.int64) * size + columns, kind="stable")
    indptr = np.searchsorted(rows[order], np.arange(size + 1))
    both_ways = np.tile(_whole_units(weights[kept]), 2)
    return indptr.astype(np.uint32), columns[order].astype(np.uint32), both_ways[order]


def dense_quality(flow: np.ndarray, kept: np.ndarray, stationary: np.ndarray) -> Quality:
    """The quality with only the `kept` entries, and the rest spread as one rank-one term."""
    apart = ~np.eye(len(flow), dtype=bool)
    rest, kept = np.maximum(flow.sum(axis=1, where=apart & ~kept), 0), apart & kept
    spread = rest / np.sqrt(2 * rest.sum() + 1e-300)
    indptr = np.r_[0, np.cumsum(np.count_nonzero(kept, axis=1))]
    columns = np.broadcast_to(np.arange(len(flow), dtype=np.uint32), flow.shape)
    graph = indptr.astype(np.uint32), columns[kept], _whole_units(flow[kept])
    return Quality(graph, masses(stationary, spread, spread))


def masses(p: np.ndarray, u: np.ndarray | float = 0.0, v: np.ndarray | float = 0.0) -> np.ndarray:
    return np.stack(np.broadcast_arrays(p, u, v), axis=1) * MASS_UNITS


def _whole_units(probabilities: np.ndarray) -> np.ndarray:
    return np.ceil(probabilities * MASS_UNITS**2).astype(np.int64)
