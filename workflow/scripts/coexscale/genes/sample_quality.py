"""How the samples lie among each other, and how well each fits its cell."""

import numpy as np

_MOST_VARIABLE = 500


def principal_plane(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Samples × 2 on the most variable genes, and each axis's share of their variance."""
    centred = np.nan_to_num(values - np.nanmean(values, axis=1, keepdims=True))
    centred = centred[np.argsort(-(centred**2).sum(axis=1), kind="stable")[:_MOST_VARIABLE]]
    _, lengths, axes = np.linalg.svd(centred, full_matrices=False)
    places = axes[:2].T * lengths[:2]
    places *= np.where(places[abs(places).argmax(axis=0), [0, 1]] < 0, -1, 1)
    return places, lengths[:2] ** 2 / (lengths**2).sum()


def misfits(residuals: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """Each sample's typical residual over that of a typical sample; NaN if it is alone."""
    sizes = np.bincount(cells)[cells]
    typical = np.full(len(cells), np.nan)
    for sample in np.flatnonzero(sizes > 1):
        own = abs(residuals[:, sample])
        if (own > 0).any():
            typical[sample] = np.median(own[own > 0]) / np.sqrt(1 - 1 / sizes[sample])
    return typical / np.nanmedian(typical) if np.isfinite(typical).any() else typical
