"""The distances by name."""

from collections.abc import Callable

import numpy as np

from coexscale.distances.base import Distance, SquaredEuclidean
from coexscale.distances.shapes import ShapeSpace, scaled_responses
from coexscale.profiles import Profiles


def make_distance(name: str, profiles: Profiles, settings: dict) -> Distance:
    """The distance with this name. `settings` is the config's section of the same name."""
    if name != "gp":
        return SquaredEuclidean(name, point_map(name, profiles, settings)(profiles))
    # The other distances do without numba, which is slow to import.
    from coexscale.distances.gp import GaussianProcessDistance
    from coexscale.gp.model import HyperparameterRanges

    return GaussianProcessDistance(profiles, HyperparameterRanges(**settings))


def point_map(name: str, profiles: Profiles, settings: dict) -> Callable[[Profiles], np.ndarray]:
    """The function that maps profiles like these to the distance's points, or for `gp` z-scores."""
    if name != "response":  # the squared distance of these is 1 − cos between z-scored profiles
        return lambda others: others.shapes() / np.sqrt(2 * (len(others.times) - 1))
    if settings.get("size_weight") is None:
        return lambda others: scaled_responses(others.filled(), settings.get("amplitude", 0.5))
    space = ShapeSpace(profiles.filled(), settings["size_weight"])
    return lambda others: space.points(others.filled())
