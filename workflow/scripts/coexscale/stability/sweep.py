"""The Markov stability sweep: the best partition at each time, from fine to coarse."""

import logging
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from coexscale.compiled.threads import ordered_map, single_blas_thread
from coexscale.stability.information import by_size, confidence
from coexscale.stability.louvain import BLOCK_NODES
from coexscale.stability.optimise import Optimum, optimise, optimise_lightly, recombine, seeds_at
from coexscale.stability.scales import Sweep
from coexscale.stability.walk import Stability, Walk, in_neighbourly_order

log = logging.getLogger(__name__)

_EARLIEST_DECADE, _LATEST_DECADE = -9, 6
_TWO_CLUSTER_DECADES = 1  # how far to follow two clusters, so that they can form a plateau
_FADED = 1e-3
_SHARING_DECADES = 0.5
# leidenalg adds nothing to finer partitions, nor on larger graphs, where it is slow.
_COARSE_CLUSTERS, _LEIDENALG_EDGES = 8, 25_000


@dataclass(frozen=True)
class SweepSettings:
    exact: bool = False
    exact_limit: int = 6000
    leiden_restarts: bool = False
    restarts: int = 100
    fewest_restarts: int | None = None  # a thorough search may stop after so many
    times_per_decade: int = 20
    time_range: tuple[float, float] | None = None
    seed: int = 0
    max_clusters: float = np.inf
    thorough: bool = True  # recombine the restarts, and the optima of neighbouring times


def stability_of(walk: Walk, settings: SweepSettings) -> Stability:
    if not settings.exact or len(walk) > settings.exact_limit:
        return Stability(walk)
    from coexscale.stability.exact import ExactStability  # SciPy is slow to import

    return ExactStability(walk, settings.seed)


def sweep(walk: Walk, settings: SweepSettings, threads: int = 1) -> Sweep:
    """Find the best partition of the walk's nodes at each Markov time."""
    walk, place = in_neighbourly_order(walk) if len(walk) > BLOCK_NODES else (walk, slice(None))
    stability, leiden = stability_of(walk, settings), None
    search: Callable[[float, int, int], Optimum] = partial(optimise_lightly, stability)
    if settings.thorough:
        search = partial(optimise, stability, fewest=settings.fewest_restarts)
    is_small = len(walk.source) <= 2 * _LEIDENALG_EDGES
    wants_leiden = settings.leiden_restarts or (settings.thorough and is_small)
    if wants_leiden and not walk.directed and not stability.is_exact:
        from coexscale.stability.leiden import LeidenOptimiser  # igraph is slow to import

        leiden = LeidenOptimiser(stability)
        if settings.leiden_restarts:
            search = leiden.best_restart

    def with_neighbours(index: int) -> np.ndarray:
        # Merely borrowing a neighbour's lucky find would fake a plateau.
        near = found[max(index - 1, 0) : index + 2]
        return recombine(stability.quality(times[index]), near, settings.seed)

    with single_blas_thread():
        times = _candidate_times(stability, settings)
        searches = ordered_map(
            lambda time: search(time, settings.restarts, settings.seed), times, threads
        )
        optima = list(_until_coarse(stability, times, searches, settings))
        best = _BestPartitions(stability, times[: len(optima)])
        found = np.array([optimum.labels for optimum in optima])
        mixed = ordered_map(with_neighbours, range(len(found)), threads)
        for index, labels in enumerate(mixed if settings.thorough else found):
            best.offer(labels, index)
        if leiden:
            for index in best.coarse_scales():
                best.offer(leiden.optimise(times[index], settings.seed, best.labels[index]), index)

    labels = np.array([by_size(row[place]) for row in best.labels], np.int32)
    mean_vi = np.array([optimum.mean_vi for optimum in optima])
    restarts = (optimum.restarts[:, place] for optimum in optima)
    steadiness = np.array([*map(confidence, labels, restarts)])
    return Sweep.of(best.times, labels, best.values, mean_vi, steadiness)


def _candidate_times(stability: Stability, settings: SweepSettings) -> np.ndarray:
    """Times on a fixed logarithmic grid, from the last with n/2 clusters or `max_clusters`."""
    per_decade = settings.times_per_decade
    if settings.time_range:
        first, last = np.round(np.log10(settings.time_range) * per_decade)
        return 10 ** (np.arange(first, last + 1) / per_decade)
    steps = np.arange(_EARLIEST_DECADE * per_decade, _LATEST_DECADE * per_decade + 1)
    times = 10 ** (steps / per_decade)

    def is_merged(time: float) -> bool:
        labels = stability.restart(time, seeds_at(settings.seed, time, 1))[0]
        return labels.max() + 1 < min(len(stability.walk) / 2, settings.max_clusters)

    merged = bisect_left(times[times <= 1], True, key=is_merged)
    return times[max(merged - 1, 0) :]


def _until_coarse(
    stability: Stability, times: np.ndarray, optima: Iterator[Optimum], settings: SweepSettings
) -> Iterator[Optimum]:
    """Pass on the optima until one cluster is left, two have lasted, or stability has faded."""
    two_since = np.inf
    for time, optimum in zip(times, optima, strict=True):
        count = optimum.labels.max() + 1
        log.info("Markov time %.4g: %d clusters, variation %.3f", time, count, optimum.mean_vi)
        yield optimum
        if settings.time_range:
            continue
        if count == 2:
            two_since = min(two_since, time)
        is_settled = time >= two_since * 10**_TWO_CLUSTER_DECADES * (1 - 1e-9)
        # Exact stability fades away without ever favouring one cluster.
        has_faded = (
            stability.is_exact and stability.of(optimum.labels, np.array([time]))[0] < _FADED
        )
        if count == 1 or is_settled or has_faded:
            return


class _BestPartitions:
    """Lets each time take a partition found at a nearby time, if that scores higher."""

    def __init__(self, stability: Stability, times: np.ndarray) -> None:
        self._stability = stability
        self.times = times
        self.labels = np.zeros((len(times), len(stability.walk)), np.uint32)
        self.values = np.full(len(times), -np.inf)

    def offer(self, labels: np.ndarray, index: int) -> None:
        near = np.flatnonzero(abs(np.log10(self.times / self.times[index])) <= _SHARING_DECADES)
        values = self._stability.of(labels, self.times[near])
        better = values > self.values[near] + 1e-13
        self.labels[near[better]], self.values[near[better]] = labels, values[better]

    def coarse_scales(self) -> list[int]:
        """The middle time of each small cluster count."""
        counts = self.labels.max(axis=1) + 1
        runs = (np.flatnonzero(counts == count) for count in range(2, _COARSE_CLUSTERS + 1))
        return [run[len(run) // 2] for run in runs if len(run)]
