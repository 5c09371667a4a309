"""Whether a partition is more stable than those of rewired graphs with the same degrees."""

import random
from collections.abc import Callable

import igraph
import numpy as np

from coexscale.compiled.threads import single_blas_thread
from coexscale.stability.optimise import optimise
from coexscale.stability.sweep import SweepSettings, stability_of
from coexscale.stability.walk import Walk

_SWAPS_PER_EDGE = 10


def rewired(source: np.ndarray, target: np.ndarray, directed: bool, seed: int) -> np.ndarray:
    """Rows (source, target) of a simple graph in which every node keeps its degrees."""
    graph = igraph.Graph(edges=np.c_[source, target].tolist(), directed=directed)
    igraph.set_random_number_generator(random.Random(seed))
    try:
        graph.rewire(_SWAPS_PER_EDGE * len(source))
    finally:
        igraph.set_random_number_generator(random)
    return np.array(graph.get_edgelist()).T


def compare_with_rewired(
    make_walk: Callable[[np.ndarray, np.ndarray, np.ndarray], Walk],
    edges: tuple[np.ndarray, ...],
    times: np.ndarray,
    rewirings: int,
    settings: SweepSettings,
) -> dict[str, np.ndarray]:
    """Compare the best stability at each time with that of rewired graphs.

    `edges` is (source, target, weight). The weights are dealt at random to the rewired edges.
    The real graph is searched again with the effort that the others get.
    """

    def best_stabilities(walk: Walk) -> list[float]:
        stability = stability_of(walk, settings)
        optima = (optimise(stability, time, settings.restarts, settings.seed) for time in times)
        return [stability.of(optimum.labels, times[[k]])[0] for k, optimum in enumerate(optima)]

    source, target, weight = edges
    real, generator = make_walk(*edges), np.random.default_rng(settings.seed)
    with single_blas_thread():
        observed, null = np.array(best_stabilities(real)), np.empty((rewirings, len(times)))
        for row in null:
            ends = rewired(source, target, real.directed, int(generator.integers(2**31)))
            row[:] = best_stabilities(make_walk(ends[0], ends[1], generator.permutation(weight)))
    as_high = (null >= observed - 1e-12).sum(axis=0)
    chance = {"null_mean": null.mean(axis=0), "null_sd": null.std(axis=0)}
    return {"stability": observed, **chance, "p_value": (1 + as_high) / (1 + rewirings)}
