"""Whether clusters would come back in a repeat of the experiment.

With ε drawn from the covariance of the means m, m + ε and m − ε behave as two independent
experiments of half the size. In each, a gene joins the cluster with the nearest centre.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from coexscale.compiled.threads import ordered_map, slices
from coexscale.genes.means import CellMeans
from coexscale.profiles import sum_by_label
from coexscale.stability.scales import Sweep

DRAWS, _MIRRORED = 50, 3
# Finer partitions get no membership unless it is asked for: it would take longer than the sweep.
_MOST_CLUSTERS = 300
_CELLS_AT_ONCE = 2**17


@dataclass(frozen=True)
class Halves:
    """The genes' points and, for each draw, their points in two experiments of half the size."""

    points: np.ndarray
    pairs: list[list[np.ndarray]]

    @classmethod
    def draw(
        cls, estimates: CellMeans, to_points: Callable[[np.ndarray], np.ndarray], seed: int
    ) -> "Halves":
        draws = (_errors(estimates, seed, draw) for draw in range(_MIRRORED))
        pairs = [
            [to_points(estimates.means + sign * errors) for sign in (1, -1)] for errors in draws
        ]
        return cls(to_points(estimates.means), pairs)

    def centres(self, labels: np.ndarray) -> np.ndarray:
        return sum_by_label(self.points, labels) / np.bincount(labels)[:, None]

    def landed(self, labels: np.ndarray) -> np.ndarray:
        """Draws × 2 × genes: the cluster that each gene joins in each half.

        A gene is left out of its cluster's centre, or small clusters would seem to hold on noise.
        """
        centres, sizes = self.centres(labels), np.bincount(labels)[labels, None]
        home_centres = (sizes * centres[labels] - self.points) / np.maximum(sizes - 1, 1)

        def assign(half: np.ndarray) -> np.ndarray:
            others = nearest_centres(half, centres, labels)
            to_home, to_other = (
                ((half - centre) ** 2).sum(axis=1) for centre in (home_centres, centres[others])
            )
            return np.where((to_home <= to_other) & (sizes[:, 0] > 1), labels, others)

        return np.array([[assign(half) for half in pair] for pair in self.pairs])


def cluster_agreement(landed: np.ndarray, clusters: int) -> np.ndarray:
    """Each cluster's κ: (|A ∩ B| − |A||B|/n) / ((|A| + |B|)/2 − |A||B|/n), over all draws."""
    shared, most = np.zeros((2, clusters))
    for first, second in landed:
        sizes = [np.bincount(half, minlength=clusters) for half in (first, second)]
        chance = sizes[0] * sizes[1] / len(first)
        shared += np.bincount(first[first == second], minlength=clusters) - chance
        most += np.mean(sizes, axis=0) - chance
    return shared / np.where(most > 0, most, np.nan)


def with_reproducibility(
    sweep: Sweep,
    estimates: CellMeans,
    to_points: Callable[[np.ndarray], np.ndarray],
    wanted: np.ndarray,
    seed: int,
    threads: int = 1,
) -> Sweep:
    """The sweep with its reproducibility and membership, if the means have errors.

    `to_points` maps cell means to the points that were clustered. The `wanted` rows get membership
    however many clusters they have.
    """
    if not estimates.has_errors:
        return sweep
    halves = Halves.draw(estimates, to_points, seed)
    rows = [labels.tobytes() for labels in sweep.labels]
    firsts, which = np.unique([rows.index(row) for row in rows], return_inverse=True)
    partitions = sweep.labels[firsts]
    is_followed = np.bincount(which, wanted | (sweep.n_clusters <= _MOST_CLUSTERS)) > 0
    followed = partitions[is_followed]
    planes = [_planes(halves.centres(labels)) for labels in followed]

    def kappa(labels: np.ndarray) -> float:
        return float(np.mean([cohens_kappa(*pair) for pair in halves.landed(labels)]))

    def stayed(draw: int) -> np.ndarray:
        points = _lifted(to_points(estimates.means + _errors(estimates, seed, draw)))
        landed = np.array([_highest(points, row_planes) for row_planes in planes], int)
        return landed.reshape(followed.shape) == followed

    kappas = np.fromiter(ordered_map(kappa, partitions, threads), float)
    membership = np.full(partitions.shape, np.nan)
    membership[is_followed] = sum(ordered_map(stayed, range(DRAWS), threads)) / DRAWS
    return replace(sweep, membership=membership[which], reproducibility=kappas[which])


def _errors(estimates: CellMeans, seed: int, draw: int) -> np.ndarray:
    stream = np.random.SeedSequence(seed, spawn_key=[draw])
    return estimates.draw_errors(np.random.default_rng(stream))


def nearest_centres(
    points: np.ndarray, centres: np.ndarray, barred: np.ndarray | None = None
) -> np.ndarray:
    """The nearest centre to each point. `barred` gives each a centre that it may not take."""
    return _highest(_lifted(points), _planes(centres), barred)


def _lifted(points: np.ndarray) -> np.ndarray:
    return np.hstack([points, np.ones((len(points), 1))], dtype=np.float32)


def _planes(centres: np.ndarray) -> np.ndarray:
    """A plane for each centre, which is the highest above the points that are nearest to it."""
    return np.vstack([centres.T, -0.5 * (centres**2).sum(axis=1)], dtype=np.float32)


def _highest(
    lifted: np.ndarray, planes: np.ndarray, barred: np.ndarray | None = None
) -> np.ndarray:
    nearest = np.empty(len(lifted), int)
    for part in slices(len(lifted), max(_CELLS_AT_ONCE // planes.shape[1], 64)):
        scores = lifted[part] @ planes
        if barred is not None:
            scores[np.arange(len(scores)), barred[part]] = -np.inf
        nearest[part] = scores.argmax(axis=1)
    return nearest


def cohens_kappa(first: np.ndarray, second: np.ndarray) -> float:
    """Cohen's κ of two labellings, or NaN if both put every gene in the same one cluster."""
    size = max(first.max(), second.max()) + 1
    chance = (
        np.bincount(first, minlength=size) @ np.bincount(second, minlength=size) / len(first) ** 2
    )
    return (np.mean(first == second) - chance) / (1 - chance) if chance < 1 else np.nan
