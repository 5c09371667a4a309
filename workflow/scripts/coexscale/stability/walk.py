"""The random walk on a network, and its linearised stability."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from coexscale.stability.louvain import Graph
from coexscale.stability.quality import Quality, masses, sparse_flow


@dataclass(frozen=True)
class Walk:
    """The transition matrix M is `step` along (source, target), plus `jump`/n to every node."""

    source: np.ndarray
    target: np.ndarray
    step: np.ndarray
    jump: np.ndarray
    stationary: np.ndarray
    directed: bool

    def __len__(self) -> int:
        return len(self.stationary)

    @cached_property
    def edge_flow(self) -> np.ndarray:
        """The probability of seeing the walker cross each edge."""
        return self.stationary[self.source] * self.step


def undirected_walk(size: int, source: np.ndarray, target: np.ndarray, weight: np.ndarray) -> Walk:
    source, target, weight = np.r_[source, target], np.r_[target, source], np.tile(weight, 2)
    strength = np.bincount(source, weight, size)
    step = weight / strength[source]
    return Walk(source, target, step, np.zeros(size), strength / strength.sum(), directed=False)


def directed_walk(
    size: int,
    source: np.ndarray,
    target: np.ndarray,
    weight: np.ndarray,
    teleportation: float = 0.15,
) -> Walk:
    """The walker teleports with the given probability, and always from a node with no way out."""
    source, target, weight = (column[weight > 0] for column in (source, target, weight))
    strength = np.bincount(source, weight, size)
    step = (1 - teleportation) * weight / strength[source]
    jump = np.where(strength > 0, teleportation, 1.0)
    stationary = np.full(size, 1 / size)
    for _ in range(steps_to_mix(teleportation, 1e-16)):
        arriving = np.bincount(target, stationary[source] * step, size)
        stationary = arriving + (1 - arriving.sum()) / size
    return Walk(source, target, step, jump, stationary, directed=True)


def steps_to_mix(teleportation: float, error: float) -> int:
    return int(np.log(error) / np.log1p(-teleportation)) + 1


class Stability:
    """Linearised unless `is_exact`: r = Σ_c Σ_{i,j∈c} [Π((1 − t)I + tM) − ππᵀ]_ij"""

    is_exact = False

    def __init__(self, walk: Walk) -> None:
        self.walk = walk

    @cached_property
    def _flow(self) -> Graph:
        walk = self.walk
        if walk.directed:
            return sparse_flow(len(walk), walk.source, walk.target, walk.edge_flow / 2)
        once = walk.source < walk.target
        return sparse_flow(len(walk), walk.source[once], walk.target[once], walk.edge_flow[once])

    def quality(self, time: float) -> Quality:
        stationary = self.walk.stationary
        jumping = stationary * self.walk.jump
        return Quality(self._flow, masses(stationary / time**0.5, jumping, 0.5 / len(self.walk)))

    def restart(self, time: float, seeds: np.ndarray) -> tuple[np.ndarray, np.ndarray, Quality]:
        """Louvain partitions, their values, and the quality on which to polish the best."""
        quality = self.quality(time)
        return *quality.louvain(seeds), quality

    def of(self, labels: np.ndarray, times: np.ndarray) -> np.ndarray:
        """The stability of one partition at several times."""
        walk = self.walk
        is_inside = labels.take(walk.source) == labels.take(walk.target)
        staying = walk.edge_flow.compress(is_inside).sum()
        staying += (walk.stationary * walk.jump * np.bincount(labels)[labels]).sum() / len(walk)
        return 1 - times * (1 - staying) - (np.bincount(labels, walk.stationary) ** 2).sum()


def in_neighbourly_order(walk: Walk) -> tuple[Walk, np.ndarray]:
    """The walk with neighbours close together, so that they share the cache, and the new places."""
    stability, seeds = Stability(walk), np.zeros(1, np.uint64)
    order = np.lexsort([stability.restart(time, seeds)[0][0] for time in (0.002, 0.02, 0.2)])
    place = np.argsort(order)
    ends = {"source": place[walk.source], "target": place[walk.target]}
    return replace(walk, **ends, jump=walk.jump[order], stationary=walk.stationary[order]), place
