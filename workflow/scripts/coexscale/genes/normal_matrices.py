"""The inverse of every gene's normal matrix, also where gaps make it singular."""

from typing import NamedTuple

import numpy as np

SINGULAR = 1e-9

# Missing values can hide an effect in one gene. It is then taken as 0, with a very large error.
_HIDDEN_INFORMATION = 1e-4
_FEWEST_TO_FACTOR = 12  # from this many effects on, eigenvectors take several times as long


class Inverse(NamedTuple):
    """Each gene's inverse, as `root`·`root`ᵀ. It leaves out effects that missing values hide."""

    axes: np.ndarray
    information: np.ndarray
    is_known: np.ndarray

    @classmethod
    def of(cls, normal: np.ndarray, scale: np.ndarray, samples: int) -> "Inverse":
        """The inverse on its eigenvectors, in rising order. `scale` is a gene's largest weight."""
        is_number = normal.shape[1] == 1  # the usual case, in which LAPACK is slow
        information, axes = (
            (normal[:, 0], np.ones_like(normal)) if is_number else np.linalg.eigh(normal)
        )
        is_known = information > SINGULAR * samples * scale
        return cls(axes, np.where(is_known, information, _HIDDEN_INFORMATION * scale), is_known)

    @classmethod
    def on_any_axes(cls, normal: np.ndarray, scale: np.ndarray, samples: int) -> "Inverse":
        """The same inverse on axes that need not be orthonormal, which is quicker if large."""
        if normal.shape[1] < _FEWEST_TO_FACTOR:
            return cls.of(normal, scale, samples)
        shape = normal.shape[:2]
        with np.errstate(all="ignore"):
            inverse = cls(_inverse_cholesky(normal).mT, np.ones(shape), np.ones(shape, bool))
            least_information = 1 / np.einsum("gij,gij->g", inverse.axes, inverse.axes)
        is_doubtful = ~(least_information > SINGULAR * samples * scale[:, 0])
        exact = cls.of(normal[is_doubtful], scale[is_doubtful], samples)
        for whole, part in zip(inverse, exact, strict=True):
            whole[is_doubtful] = part
        return inverse

    @property
    def root(self) -> np.ndarray:
        return self.axes * np.sqrt(self.is_known / self.information)[:, None, :]

    def times(self, columns: np.ndarray) -> np.ndarray:
        return self.axes @ (self.axes.mT @ columns * (self.is_known / self.information)[:, :, None])


def _inverse_cholesky(normal: np.ndarray) -> np.ndarray:
    """L⁻¹ for normal = L·Lᵀ. One singular gene would make NumPy's factorisation refuse them all."""
    inverse = np.zeros_like(normal)
    for k in range(normal.shape[1]):
        earlier = inverse[:, :k, :k]
        row = normal[:, [k], :k] @ earlier.mT
        inverse[:, k, k] = (normal[:, k, k] - (row**2).sum(axis=(1, 2))) ** -0.5
        inverse[:, k, :k] = -(row @ earlier)[:, 0] * inverse[:, k, [k]]
    return inverse
