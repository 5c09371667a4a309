"""Exact Markov stability, whose quality matrix is dense."""

import numpy as np

from coexscale.stability.propagators import PowerBasis, Spectrum
from coexscale.stability.quality import Quality, dense_quality
from coexscale.stability.walk import Stability, Walk

_FAINT = 0.05  # entries below this share of the null model are pooled during restarts
_CROWDED = 100  # entries per row above which restarts move grains, not single nodes
_GRAIN_SIZE, _GRAIN_SETS, _GRAINS_PER_CLUSTER = 6, 5, 4


class ExactStability(Stability):
    """r = Σ_c Σ_{i,j∈c} [Π·exp(t(M − I)) − ππᵀ]_ij

    Restarts run on a lighter stand-in for the dense matrix. The best are polished on all of it.
    """

    is_exact = True

    def __init__(self, walk: Walk, seed: int = 0) -> None:
        super().__init__(walk)
        self._propagator = PowerBasis(walk) if walk.directed else Spectrum(walk)
        self._grain_sets = _fine_partitions(walk, seed)

    def of(self, labels: np.ndarray, times: np.ndarray) -> np.ndarray:
        chance = (np.bincount(labels, self.walk.stationary) ** 2).sum()
        return self._propagator.staying(labels, times) - chance

    def quality(self, time: float) -> Quality:
        return self._whole(self._propagator.flow(time))

    def _whole(self, flow: np.ndarray) -> Quality:
        stationary = self.walk.stationary
        return dense_quality(flow, flow > 1e-6 * np.outer(stationary, stationary), stationary)

    def restart(self, time: float, seeds: np.ndarray) -> tuple[np.ndarray, np.ndarray, Quality]:
        flow, stationary = self._propagator.flow(time), self.walk.stationary
        whole, threshold = self._whole(flow), _FAINT * np.outer(stationary, stationary)
        if np.count_nonzero(flow > threshold) > _CROWDED * len(flow):
            partitions, values = self._restart_on_grains(whole, seeds)
            if partitions.max() * _GRAINS_PER_CLUSTER < self._grain_sets.max():
                return partitions, values, whole
        while np.count_nonzero(strong := flow > threshold) > _CROWDED * len(flow):
            threshold *= 2
        return *dense_quality(flow, strong, stationary).louvain(seeds), whole

    def _restart_on_grains(
        self, whole: Quality, seeds: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        partitions, values = np.empty((len(seeds), len(whole)), np.uint32), np.empty(len(seeds))
        for k, grains in enumerate(self._grain_sets[: len(seeds)]):
            coarse, values[k::_GRAIN_SETS] = whole.merged(grains).louvain(seeds[k::_GRAIN_SETS])
            partitions[k::_GRAIN_SETS] = coarse[:, grains]
        return partitions, values


def _fine_partitions(walk: Walk, seed: int) -> np.ndarray:
    """A few alternative partitions into small, tightly knit grains."""
    linearised = Stability(walk)
    seeds = np.random.SeedSequence(seed).generate_state(_GRAIN_SETS, np.uint64)
    for time in np.geomspace(10, 1e-6, 57):
        if linearised.quality(time).louvain(seeds[:1])[0].max() * _GRAIN_SIZE >= len(walk):
            break
    return linearised.quality(time).louvain(seeds)[0]
