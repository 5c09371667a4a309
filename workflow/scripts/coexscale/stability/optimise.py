"""The best partition at one Markov time, from seeded restarts."""

from dataclasses import dataclass

import numpy as np

from coexscale.stability.information import always_together, mean_variation
from coexscale.stability.quality import Quality
from coexscale.stability.walk import Stability

_LEADERS, _RECOMBINATIONS, _FINALISTS = 5, 10, 3
_MOST_ITERATIONS, _PATIENCE = 15, 3
_SETTLED_GAIN, _SETTLED_VARIATION = 0.002, 0.005


@dataclass(frozen=True)
class Optimum:
    labels: np.ndarray
    restarts: np.ndarray
    mean_vi: float

    @classmethod
    def of(cls, labels: np.ndarray, restarts: np.ndarray) -> "Optimum":
        compact = restarts.astype(np.min_scalar_type(restarts.max()))
        return cls(labels, compact, mean_variation(restarts)[0])


def seeds_at(seed: int, time: float, count: int) -> np.ndarray:
    """They depend on the time itself, so a wider range or more threads change nothing."""
    time_bits = int(np.float32(time).view(np.uint32))
    return np.random.SeedSequence([seed, time_bits]).generate_state(count, np.uint64)


def optimise(
    stability: Stability, time: float, restarts: int, seed: int, fewest: int | None = None
) -> Optimum:
    """The best partition from Louvain restarts, of which the leading ones are recombined.

    With `fewest`, the search starts with that many restarts, and doubles them until they settle.
    """
    seeds = seeds_at(seed, time, restarts)
    partitions, values, quality = stability.restart(time, seeds[:fewest])
    while len(values) < restarts and not _have_settled(stability, time, partitions, values):
        more, more_values, _ = stability.restart(time, seeds[len(values) : 2 * len(values)])
        partitions, values = np.vstack([partitions, more]), np.r_[values, more_values]
    leaders = _best(partitions, values, _LEADERS)
    return Optimum.of(recombine(quality, leaders, seeds[0]), partitions)


def _have_settled(
    stability: Stability, time: float, partitions: np.ndarray, values: np.ndarray
) -> bool:
    """Whether the later restarts found nothing much better, and the variation is known well."""
    earlier, best = (
        stability.of(partitions[considered.argmax()], np.array([time]))[0]
        for considered in (values[: len(values) // 2], values)
    )
    return best - earlier <= _SETTLED_GAIN and mean_variation(partitions)[1] <= _SETTLED_VARIATION


def optimise_lightly(stability: Stability, time: float, restarts: int, seed: int) -> Optimum:
    """The best restart, improved twice. Dense graphs gain little from more."""
    seeds = seeds_at(seed, time, restarts)
    partitions, values, quality = stability.restart(time, seeds)
    improved, _ = _improve_twice(quality, _best(partitions, values, 1), seeds)
    return Optimum.of(improved[0], partitions)


def polish(quality: Quality, labels: np.ndarray, seed: int) -> np.ndarray:
    """Run Leiden iterations until several in a row bring no gain."""
    value, idle = -np.inf, 0
    for iteration_seed in _draw(seed, _MOST_ITERATIONS)[:, None]:
        (labels,), (reached,) = quality.leiden(labels[None], iteration_seed)
        idle = 0 if reached - 1e-7 * abs(reached) > value else idle + 1
        value = reached
        if idle == _PATIENCE:
            break
    return labels


def recombine(quality: Quality, leaders: np.ndarray, seed: int) -> np.ndarray:
    """Search again among the groups that all leaders keep together, which is a small graph."""
    seeds = _draw(seed, _RECOMBINATIONS + 1)
    distinct = np.array([*{row.tobytes(): row for row in leaders}.values()])
    leaders, values = _improve_twice(quality, distinct, seeds)
    first, groups = always_together(leaders)
    small = quality.merged(groups)
    best = np.unique(leaders[values.argmax(), first], return_inverse=True)[1]
    finalists = _best(*small.louvain(seeds[1:]), _FINALISTS)
    improved, values = _improve_twice(small, np.vstack([finalists, best]), seeds)
    return polish(quality, improved[values.argmax(), groups], seed)


def _best(rows: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    return rows[np.argsort(-values, kind="stable")[:count]]


def _improve_twice(
    quality: Quality, rows: np.ndarray, seeds: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    return quality.leiden(quality.leiden(rows, seeds)[0], ~seeds)


def _draw(seed: int, count: int) -> np.ndarray:
    return np.random.SeedSequence(int(seed)).generate_state(count, np.uint64)
