"""The principal components of the samples."""

import numpy as np

_MOST_VARIABLE = 500


def principal_plane(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The samples on two principal axes of the most variable genes, and the axes' shares."""
    centred = np.nan_to_num(values - np.nanmean(values, axis=1, keepdims=True))
    centred = centred[np.argsort(-(centred**2).sum(axis=1), kind="stable")[:_MOST_VARIABLE]]
    _, lengths, axes = np.linalg.svd(centred, full_matrices=False)
    places = axes[:2].T * lengths[:2]
    places *= np.where(places[abs(places).argmax(axis=0), [0, 1]] < 0, -1, 1)
    return places, lengths[:2] ** 2 / (lengths**2).sum()
