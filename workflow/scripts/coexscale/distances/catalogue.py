"""The distances by name."""

import numpy as np

from coexscale.distances.base import Distance
from coexscale.distances.euclidean import SquaredEuclidean, cosine_points, response_points
from coexscale.profiles import Profiles


def make_distance(name: str, profiles: Profiles, settings: dict) -> Distance:
    """`settings` is the section of the config with the distance's name."""
    if name == "cosine":
        return SquaredEuclidean(cosine_points(profiles))
    if name == "response":
        return SquaredEuclidean(response_points(profiles, **settings))
    # The other distances do without numba, which is slow to import.
    from coexscale.distances.gp import GaussianProcessDistance
    from coexscale.gp.model import HyperparameterRanges

    return GaussianProcessDistance(profiles, HyperparameterRanges(**settings))


def points_of(name: str, profiles: Profiles, settings: dict) -> np.ndarray:
    """Points that lie about as the distance has them. For `gp` they are the z-scores."""
    return response_points(profiles, **settings) if name == "response" else cosine_points(profiles)
