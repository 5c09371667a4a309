"""Whether genes that cannot be tested one by one have any pattern in common."""

import numpy as np

from coexscale.compiled.threads import single_blas_thread
from coexscale.genes.course import FEWEST_TIMES

SHUFFLES = 99


def pattern_p_value(values: np.ndarray, seed: int) -> float:
    """The p-value of ‖ZᵀZ‖²_F of the z-scores, against copies with each gene's times shuffled.

    Gaps stay where they are. A time at which all genes are equal, as when it is their reference,
    would pass for a pattern, and is left out.
    """
    differs = np.fmax.reduce(values, axis=0) > np.fmin.reduce(values, axis=0)
    values = values[:, differs] if differs.sum() >= FEWEST_TIMES else values
    values = values[np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)]
    seen = np.isfinite(values)
    centred = np.nan_to_num(values - np.nanmean(values, axis=1, keepdims=True))
    shapes = centred / np.linalg.norm(centred, axis=1, keepdims=True)
    generator, places = np.random.default_rng(seed), np.argsort(~seen, axis=1, kind="stable")
    shuffled, as_strong = np.empty_like(shapes), 0
    with single_blas_thread():
        observed = ((shapes.T @ shapes) ** 2).sum()
        for _ in range(SHUFFLES):
            order = np.argsort(generator.random(shapes.shape) + ~seen, axis=1)
            np.put_along_axis(shuffled, places, np.take_along_axis(shapes, order, 1), 1)
            as_strong += ((shuffled.T @ shuffled) ** 2).sum() >= observed * (1 - 1e-12)
    return (1 + as_strong) / (1 + SHUFFLES)
