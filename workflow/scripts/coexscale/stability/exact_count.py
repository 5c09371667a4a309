"""A partition with exactly the number of clusters that was asked for."""

import numpy as np

from coexscale.compiled.threads import single_blas_thread
from coexscale.stability.information import by_size, confidence
from coexscale.stability.optimise import optimise_lightly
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

    def at(time: float) -> Sweep:
        optimum = optimise_lightly(stability, time, settings.restarts, settings.seed)
        return as_row(time, optimum.labels, optimum.restarts, optimum.mean_vi)

    def as_row(time: float, labels: np.ndarray, restarts: np.ndarray, variation: float) -> Sweep:
        labels, times = by_size(labels), np.array([time])
        figures = stability.of(labels, times), np.array([variation])
        return Sweep.of(times, labels[None], *figures, confidence(labels, restarts)[None])

    with single_blas_thread():
        finer = sweep[np.array([np.flatnonzero(counts > count).max(initial=0)])]
        late = min(sweep.times[sweep.times > finer.times[0]], default=10 * finer.times[0])
        for _ in range(_MOST_STEPS_BACK):
            if finer.n_clusters[0] >= count:
                break
            late, finer = finer.times[0], at(finer.times[0] / 2)
        for _ in range(_HALVINGS):
            if finer.n_clusters[0] <= count:
                break
            middle = at(np.sqrt(finer.times[0] * late))
            if middle.n_clusters[0] >= count:
                finer = middle
            else:
                late = middle.times[0]
        time = finer.times[0]
        start = finer.labels[0] if finer.n_clusters[0] >= count else np.arange(len(walk))
        optimum = optimise_lightly(stability, time, settings.restarts, settings.seed)
        return as_row(time, merged(walk, start, count, time), optimum.restarts, optimum.mean_vi)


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
