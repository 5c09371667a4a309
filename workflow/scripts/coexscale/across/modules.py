"""Gene modules: groups that respond alike in all conditions taken together."""

from collections.abc import Sequence

import numpy as np

from coexscale.distances.euclidean import SquaredEuclidean
from coexscale.genes.means import Contrast
from coexscale.network.build import GraphSettings, build_network
from coexscale.network.edges import Edges
from coexscale.profiles import Profiles, interpolated, sum_by_label

_ROUNDING = 1e-9
# Where all responses are about as large, standardising their sizes would blow up mere noise.
_LEAST_SPREAD_OF_SIZES = 0.3


class ModuleSpace:
    """Maps cell means to points: the shape of a gene's response, and one coordinate for its size.

    A principal axis of the shapes with variance v is scaled by v^(−¼), so that the one large
    up-or-down axis does not drown the rest.
    """

    def __init__(
        self, means: np.ndarray, responses: Sequence[Contrast], size_weight: float
    ) -> None:
        self._responses, self._size_weight = responses, size_weight
        shapes, sizes = self._shapes(means)
        self._centre = shapes.mean(axis=0)
        variances, axes = np.linalg.eigh(np.cov(shapes.T, bias=True))
        axes, variances = axes[:, variances > _ROUNDING], variances[variances > _ROUNDING]
        self._axes = axes * variances**-0.25 / np.sqrt(np.sqrt(variances).sum())
        self._typical_size, self._size_spread = (
            sizes.mean(),
            max(sizes.std(), _LEAST_SPREAD_OF_SIZES),
        )

    def points(self, means: np.ndarray) -> np.ndarray:
        shapes, sizes = self._shapes(means)
        size = self._size_weight * (sizes - self._typical_size) / self._size_spread
        return np.c_[(shapes - self._centre) @ self._axes, size]

    def _shapes(self, means: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        levels = side_by_side(means, self._responses)
        centred = np.nan_to_num(levels - np.nanmean(levels, axis=1, keepdims=True))
        norms = np.maximum(np.linalg.norm(centred, axis=1), _ROUNDING)
        return centred / norms[:, None], np.log(np.maximum(norms, np.median(norms) / 1000))


def side_by_side(means: np.ndarray, responses: Sequence[Contrast]) -> np.ndarray:
    """Each cell once, and the origin that log ratios imply. A condition without values is NaN."""
    levels = np.hstack([interpolated(own.times, own.of(means)) for own in responses])
    levels = levels[
        :, np.unique(np.concatenate([own.cells for own in responses]), return_index=True)[1]
    ]
    return np.pad(levels, ((0, 0), (int(any(own.starts_at_zero for own in responses)), 0)))


def module_network(
    points: np.ndarray, neighbours: int, threads: int = 1
) -> tuple[Edges, np.ndarray]:
    distance, settings = SquaredEuclidean(points), GraphSettings("adaptive", neighbours=neighbours)
    return build_network("response", distance.passes(threads), distance.size, settings)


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
