"""Points for clustering: a gene's response, with less weight on its size than on its shape."""

import numpy as np

_ROUNDING = 1e-9
# A power of ½ would give all axes equal variance. Without replicates, more minor axes are noise.
WHITENING_POWER, UNREPLICATED_WHITENING_POWER = 3 / 8, 1 / 4
# Where all responses are about as large, standardising their sizes would blow up mere noise.
_LEAST_SPREAD_OF_SIZES = 0.3


def scaled_responses(ratios: np.ndarray, amplitude: float) -> np.ndarray:
    """Log ratios with their sign and baseline, and their norm raised to the power `amplitude`."""
    norms = np.linalg.norm(ratios, axis=1, keepdims=True)
    return ratios / np.where(norms > 0, norms, 1) ** (1 - amplitude)


class ShapeSpace:
    """A partial whitening, fitted to genes × cells of log levels. Unmeasured levels are NaN.

    A principal axis of the shapes with variance v is scaled by v^(−`whitening_power`), so that the
    one large up-or-down axis does not drown the rest. One more coordinate holds the size.
    """

    def __init__(
        self, levels: np.ndarray, size_weight: float, whitening_power: float = WHITENING_POWER
    ) -> None:
        shapes, sizes = _shapes_and_sizes(levels)
        self._centre = shapes.mean(axis=0)
        variances, axes = np.linalg.eigh(np.cov(shapes.T, bias=True))
        axes, variances = axes[:, variances > _ROUNDING], variances[variances > _ROUNDING]
        scales = variances**-whitening_power
        self._axes = axes * scales / np.sqrt(variances @ scales**2)
        self._typical_size = sizes.mean()
        self._size_weight = size_weight / max(sizes.std(), _LEAST_SPREAD_OF_SIZES)

    def points(self, levels: np.ndarray) -> np.ndarray:
        shapes, sizes = _shapes_and_sizes(levels)
        size = self._size_weight * (sizes - self._typical_size)
        return np.c_[(shapes - self._centre) @ self._axes, size]


def _shapes_and_sizes(levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    centred = np.nan_to_num(levels - np.nanmean(levels, axis=1, keepdims=True))
    norms = np.maximum(np.linalg.norm(centred, axis=1), _ROUNDING)
    return centred / norms[:, None], np.log(np.maximum(norms, np.median(norms) / 1000))
