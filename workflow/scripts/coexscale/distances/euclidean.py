"""Distances that are squared Euclidean distances between some form of the profiles."""

import numpy as np

from coexscale.distances.base import Distance
from coexscale.profiles import Profiles

_ROUNDING = 1e-13


class SquaredEuclidean(Distance):
    def __init__(self, points: np.ndarray) -> None:
        self.size = len(points)
        self._points = points
        self._norms = np.einsum("ij,ij->i", points, points)

    def block(self, rows: slice) -> np.ndarray:
        norms = np.add.outer(self._norms[rows], self._norms[: rows.stop])
        distances = norms - 2 * self._points[rows] @ self._points[: rows.stop].T
        distances[distances < _ROUNDING * norms] = 0  # identical profiles are exactly 0 apart
        return distances


def cosine_points(profiles: Profiles) -> np.ndarray:
    """Points whose squared distance is 1 − cos between z-scored profiles."""
    return profiles.shapes() / np.sqrt(2 * (len(profiles.times) - 1))


def response_points(profiles: Profiles, amplitude: float = 0.5) -> np.ndarray:
    """Log ratios with their sign and baseline, and their norm raised to the power `amplitude`."""
    return scaled_responses(profiles.filled(), amplitude)


def scaled_responses(ratios: np.ndarray, amplitude: float) -> np.ndarray:
    norms = np.linalg.norm(ratios, axis=1, keepdims=True)
    return ratios / np.where(norms > 0, norms, 1) ** (1 - amplitude)
