"""Whether clusters would come back in a repeat of the experiment.

With ε drawn from the covariance of the means m, m + ε and m − ε behave as two independent
experiments of half the size. In each, a gene joins the cluster with the nearest centre.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from coexscale.compiled.threads import ordered_map, slices
from coexscale.genes.means import CellMeans
from coexscale.profiles import sum_by_label
from coexscale.stability.scales import Sweep

DRAWS, _MIRRORED = 50, 3
# Finer scales get no membership unless it is asked for: it would take longer than the sweep.
_MOST_CLUSTERS = 300
_CELLS_AT_ONCE = 2**17


def with_reproducibility(
    sweep: Sweep,
    found: CellMeans,
    to_points: Callable[[np.ndarray], np.ndarray],
    wanted: np.ndarray,
    seed: int,
    threads: int = 1,
) -> Sweep:
    """`to_points` maps cell means as the clustering did. `wanted` rows always get membership."""
    if not found.has_errors:
        return sweep
    points = to_points(found.means)
    partitions, which = np.unique(sweep.labels, axis=0, return_inverse=True)
    centres = [sum_by_label(points, labels) / np.bincount(labels)[:, None] for labels in partitions]
    is_followed = np.bincount(which, wanted | (sweep.n_clusters <= _MOST_CLUSTERS)) > 0
    streams = np.random.SeedSequence(seed).spawn(DRAWS)

    def repeat(draw: int) -> tuple[np.ndarray, np.ndarray]:
        errors = found.draw_errors(np.random.default_rng(streams[draw]))
        first, landed, kappa = (
            to_points(found.means + errors),
            np.full_like(partitions, -1),
            np.zeros(len(centres)),
        )
        for row in np.flatnonzero(is_followed | (draw < _MIRRORED)):
            landed[row] = nearest_centres(first, centres[row])
        if draw < _MIRRORED:
            second = to_points(found.means - errors)
            kappa[:] = [
                cohens_kappa(a, nearest_centres(second, c))
                for a, c in zip(landed, centres, strict=True)
            ]
        return landed == partitions, kappa

    stays, kappas = np.zeros(partitions.shape), np.zeros(len(partitions))
    for stayed, kappa in ordered_map(repeat, range(DRAWS), threads):
        stays, kappas = stays + stayed, kappas + kappa
    membership = np.where(is_followed[:, None], stays / DRAWS, np.nan)
    return replace(sweep, membership=membership[which], reproducibility=kappas[which] / _MIRRORED)


def nearest_centres(points: np.ndarray, centres: np.ndarray) -> np.ndarray:
    lifted = np.c_[points, np.ones(len(points))].astype(np.float32)
    planes = np.r_[centres.T, [-0.5 * (centres**2).sum(axis=1)]].astype(np.float32)
    parts = slices(len(points), max(_CELLS_AT_ONCE // len(centres), 64))
    return np.concatenate([(lifted[part] @ planes).argmax(axis=1) for part in parts])


def cohens_kappa(first: np.ndarray, second: np.ndarray) -> float:
    """NaN where both put every gene in the same one cluster."""
    size = max(first.max(), second.max()) + 1
    chance = (
        np.bincount(first, minlength=size) @ np.bincount(second, minlength=size) / len(first) ** 2
    )
    return (np.mean(first == second) - chance) / (1 - chance) if chance < 1 else np.nan
