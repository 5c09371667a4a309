"""leidenalg as an optimiser. It covers undirected linearised stability: modularity at 1/t."""

import threading

import igraph
import leidenalg
import numpy as np

from coexscale.stability.optimise import Optimum, seeds_at
from coexscale.stability.walk import Stability

_SHARED_GENERATOR = threading.Lock()


class LeidenOptimiser:
    def __init__(self, stability: Stability) -> None:
        self._stability, walk = stability, stability.walk
        once = walk.source < walk.target
        self._graph = igraph.Graph(len(walk), np.c_[walk.source[once], walk.target[once]].tolist())
        self._weights = (walk.edge_flow[once] / walk.edge_flow.mean()).tolist()

    def optimise(self, time: float, seed: int, start: np.ndarray | None = None) -> np.ndarray:
        with _SHARED_GENERATOR:
            partition = leidenalg.find_partition(
                self._graph,
                leidenalg.RBConfigurationVertexPartition,
                initial_membership=None if start is None else start.tolist(),
                weights=self._weights,
                seed=int(seed) % 2**31,
                resolution_parameter=1 / time,
            )
        return np.array(partition.membership, np.uint32)

    def best_restart(self, time: float, restarts: int, seed: int) -> Optimum:
        partitions = np.array([self.optimise(time, own) for own in seeds_at(seed, time, restarts)])
        values = [self._stability.of(labels, np.array([time]))[0] for labels in partitions]
        return Optimum.of(partitions[np.argmax(values)], partitions)
