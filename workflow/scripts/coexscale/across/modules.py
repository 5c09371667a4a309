"""Gene modules: groups that respond alike in all conditions taken together."""

from collections.abc import Sequence

import numpy as np

from coexscale.distances.shapes import ShapeSpace
from coexscale.genes.means import Contrast
from coexscale.profiles import Profiles, interpolated, sum_by_label


class ModuleSpace:
    """Maps cell means to the points that are clustered into modules."""

    def __init__(
        self, means: np.ndarray, responses: Sequence[Contrast], size_weight: float
    ) -> None:
        self._responses = responses
        self._space = ShapeSpace(side_by_side(means, responses), size_weight)

    def points(self, means: np.ndarray) -> np.ndarray:
        return self._space.points(side_by_side(means, self._responses))


def side_by_side(means: np.ndarray, responses: Sequence[Contrast]) -> np.ndarray:
    """Each cell once, and the origin that log ratios imply. A condition without values is NaN."""
    levels = np.hstack([interpolated(own.times, own.of(means)) for own in responses])
    levels = levels[
        :, np.unique(np.concatenate([own.cells for own in responses]), return_index=True)[1]
    ]
    return np.pad(levels, ((0, 0), (int(any(own.starts_at_zero for own in responses)), 0)))


def module_profiles(profiles: Profiles, labels: np.ndarray) -> dict[str, np.ndarray]:
    """Per module and time, the mean and standard deviation of its genes' log ratios."""
    ratios, sizes = profiles.filled(), np.bincount(labels)[:, None]
    mean = sum_by_label(ratios, labels) / sizes
    variance = sum_by_label((ratios - mean[labels]) ** 2, labels) / np.maximum(sizes - 1, 1)
    return {
        "cluster": np.repeat(np.arange(len(sizes)) + 1, len(profiles.times)),
        "time": np.tile(profiles.times, len(sizes)),
        "mean": mean.ravel(),
        "sd": np.sqrt(variance).ravel(),
    }
