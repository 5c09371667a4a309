"""Ranking genes by how much they look like a smooth response, and choosing those to cluster."""

from collections.abc import Sequence

import numpy as np

from coexscale.profiles import Profiles

_UNBOUNDED = (1e-100, 1e100)


def likelihood_ratios(profiles: Profiles, noise_ratio: Sequence[float] = (1e-3, 1e2)) -> np.ndarray:
    """log p(signal) − log p(white noise) of each centred profile, each at its maximum."""
    from coexscale.gp.model import HyperparameterRanges, fit  # choosing genes needs no numba

    centred = profiles.centred()
    count = centred.n_values.sum(axis=1)
    varying = profiles.varying()
    variance = centred.squares.sum(axis=1)[varying] / count[varying]
    ranges = HyperparameterRanges(
        shortest_length=1, amplitude=_UNBOUNDED, noise=_UNBOUNDED, noise_ratio=noise_ratio
    )
    white_noise = -0.5 * count[varying] * (np.log(2 * np.pi * variance) + 1)
    ratios = np.zeros(len(profiles))
    ratios[varying] = np.maximum(fit(centred[varying], ranges).evidence - white_noise, 0)
    return ratios


def overall_variance(conditions: Sequence[Profiles]) -> np.ndarray:
    """Each gene's variance over its mean log ratios in all conditions, side by side."""
    means = np.hstack([p.observed() for p in conditions])
    return np.nanvar(means, axis=1, ddof=1)


def ranks(ratios: np.ndarray) -> np.ndarray:
    """0 for the best gene of each condition (row). Ties keep the genes' order, which is by id."""
    return np.argsort(np.argsort(-ratios, axis=1, kind="stable"), axis=1)


def top_ranked(ratios: np.ndarray, top_per_condition: int, genes: int) -> np.ndarray:
    """Which genes are in some condition's top list. The lists grow until they hold `genes`."""
    best_rank = ranks(ratios).min(axis=0)
    return best_rank <= max(top_per_condition - 1, np.sort(best_rank)[:genes][-1])


def select_genes(
    ratios: np.ndarray, variance: np.ndarray, top_per_condition: int, genes: int
) -> np.ndarray:
    """The most variable of the top-ranked genes, as sorted row numbers."""
    union = np.flatnonzero(top_ranked(ratios, top_per_condition, genes))
    return np.sort(union[np.argsort(-variance[union], kind="stable")[:genes]])
