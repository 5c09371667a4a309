"""Gene modules: groups that respond alike in all conditions taken together."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from coexscale.distances.euclidean import scaled_responses
from coexscale.distances.shapes import EVENING, UNREPLICATED_EVENING, ShapeSpace
from coexscale.genes.contrasts import Contrast
from coexscale.genes.means import CellMeans
from coexscale.profiles import Profiles, interpolated, sum_by_label


def module_map(
    found: CellMeans, responses: Sequence[Contrast], size_weight: float, amplitude: float
) -> Callable[[np.ndarray], np.ndarray]:
    """Maps cell means to the points that are clustered into modules."""
    if sums_responses(found.has_errors, responses):
        return lambda means: _summed_responses(means, responses, amplitude)
    evening = EVENING if found.has_errors else UNREPLICATED_EVENING
    space = ShapeSpace(side_by_side(found.means, responses), size_weight, evening)
    return lambda means: space.points(side_by_side(means, responses))


def sums_responses(has_errors: bool, responses: Iterable[Contrast]) -> bool:
    return not has_errors and all(response.baseline is None for response in responses)


def _summed_responses(
    means: np.ndarray, responses: Sequence[Contrast], amplitude: float
) -> np.ndarray:
    """For log ratios without replicates, which measure better so. Conditions count equally."""
    ratios = (np.nan_to_num(interpolated(own.times, own.of(means))) for own in responses)
    blocks = [scaled_responses(own, amplitude) for own in ratios]
    return np.hstack([block / (np.sqrt((block**2).sum(axis=1).mean()) or 1) for block in blocks])


def side_by_side(means: np.ndarray, responses: Sequence[Contrast]) -> np.ndarray:
    """Each cell once, and the origin that log ratios imply. A condition without values is NaN."""
    levels = np.hstack([interpolated(own.times, own.of(means)) for own in responses])
    rows = np.vstack([response.weights for response in responses])
    levels = levels[:, np.sort(np.unique(rows, axis=0, return_index=True)[1])]
    return np.pad(levels, ((0, 0), (int(any(own.starts_at_zero for own in responses)), 0)))


def module_profiles(profiles: Profiles, labels: np.ndarray) -> dict[str, np.ndarray]:
    """Per module and time, the mean and standard deviation of its genes that are measured."""
    ratios, is_measured = profiles.filled(), profiles.is_measured
    sizes = np.bincount(labels, is_measured)[:, None]
    mean = sum_by_label(ratios, labels) / np.where(sizes > 0, sizes, np.nan)
    squares = (ratios - mean[labels]) ** 2 * is_measured[:, None]
    variance = sum_by_label(squares, labels) / np.maximum(sizes - 1, 1)
    return {
        "cluster": np.repeat(np.arange(len(sizes)) + 1, len(profiles.times)),
        "time": np.tile(profiles.times, len(sizes)),
        "mean": mean.ravel(),
        "sd": np.sqrt(variance).ravel(),
    }
