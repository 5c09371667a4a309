"""A partition with exactly the number of clusters that was asked for."""

from functools import cache

import numpy as np

from coexscale.compiled.threads import single_blas_thread
from coexscale.stability.information import by_size, confidence
from coexscale.stability.optimise import Optimum, optimise_lightly
from coexscale.stability.scales import Sweep, nearest_to_count
from coexscale.stability.sweep import SweepSettings, stability_of
from coexscale.stability.walk import Walk

_HALVINGS, _MOST_STEPS_BACK = 6, 40


def with_count(walk: Walk, sweep: Sweep, count: int, settings: SweepSettings) -> Sweep:
    """A sweep of one row, whose partition has `count` clusters.

    The row comes from the sweep if it can, else from a Markov time between two of the sweep's, and
    else from merging the clusters of a finer partition.
    """
    counts = sweep.n_clusters
    if count in counts:
        return sweep[np.array([nearest_to_count(counts, sweep.mean_vi, count)])]
    stability = stability_of(walk, settings)

    @cache
    def optimum_at(time: float) -> Optimum:
        return optimise_lightly(stability, time, settings.restarts, settings.seed)

    row = np.flatnonzero(counts > count).max(initial=0)
    time, finer = sweep.times[row], sweep.labels[row]
    late = min(sweep.times[row + 1 :], default=10 * time)
    with single_blas_thread():
        for _ in range(_MOST_STEPS_BACK):
            if finer.max() + 1 >= count:
                break
            late, time, finer = time, time / 2, by_size(optimum_at(time / 2).labels)
        for _ in range(_HALVINGS):
            if finer.max() + 1 <= count:
                break
            middle = np.sqrt(time * late)
            if optimum_at(middle).labels.max() + 1 >= count:
                time, finer = middle, by_size(optimum_at(middle).labels)
            else:
                late = middle
        start = finer if finer.max() + 1 >= count else np.arange(len(walk))
        labels, times = by_size(merged(walk, start, count, time)), np.array([time])
        figures = stability.of(labels, times), np.array([optimum_at(time).mean_vi])
    steadiness = confidence(labels, optimum_at(time).restarts)
    return Sweep.of(times, labels[None], *figures, steadiness[None])


def merged(walk: Walk, labels: np.ndarray, count: int, time: float) -> np.ndarray:
    """Join the two clusters that lose the least linearised stability, until `count` are left."""
    size = labels.max() + 1
    flows = np.zeros((size, size))
    np.add.at(flows, (labels[walk.source], labels[walk.target]), walk.edge_flow)
    flows += np.outer(
        np.bincount(labels, walk.stationary * walk.jump), np.bincount(labels) / len(walk)
    )
    masses = np.bincount(labels, walk.stationary)
    gains, names = time * (flows + flows.T) - 2 * np.outer(masses, masses), np.arange(size)
    np.fill_diagonal(gains, -np.inf)
    for _ in range(size - count):
        kept, gone = divmod(int(gains.argmax()), size)
        gains[kept] = gains[:, kept] = gains[kept] + gains[gone]
        gains[gone] = gains[:, gone] = -np.inf
        names[names == gone] = kept
    return names[labels]
