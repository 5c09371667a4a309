"""The distances by name."""

from coexscale.distances.base import Distance
from coexscale.distances.euclidean import SquaredEuclidean, cosine_points, response_points
from coexscale.errors import InputError
from coexscale.profiles import Profiles


def make_distance(name: str, profiles: Profiles, settings: dict) -> Distance:
    """`settings` is the section of the config with the distance's name."""
    if len(profiles) < 2:
        raise InputError(
            "fewer than two of the chosen genes change over time in this condition, so there is "
            "nothing to cluster. Remove it from the sample sheet, or choose other genes."
        )
    if name == "cosine":
        return SquaredEuclidean(cosine_points(profiles))
    if name == "response":
        return SquaredEuclidean(response_points(profiles, **settings))
    # The other distances do without numba, which is slow to import.
    from coexscale.distances.gp import GaussianProcessDistance
    from coexscale.gp.model import HyperparameterRanges

    return GaussianProcessDistance(profiles, HyperparameterRanges(**settings))
