"""The flow Π·exp(t(M − I)) at any Markov time, from one decomposition of the walk."""

import numpy as np
from scipy import sparse, special

from coexscale.compiled.threads import single_blas_thread, slices
from coexscale.stability.walk import Walk, steps_to_mix

_SEARCH_PRECISION = 1e-6  # of the matrices that guide the search; stabilities are exact
_BLOCK_COLUMNS = 64


def _indicators(labels: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(labels)), (np.arange(len(labels)), labels)))


class Spectrum:
    """Undirected walks: Π^½ M Π^−½ is symmetric, so its eigenvectors give every time."""

    def __init__(self, walk: Walk) -> None:
        roots = np.sqrt(walk.stationary)
        symmetric = np.zeros((len(walk), len(walk)))
        symmetric[walk.source, walk.target] = roots[walk.source] * walk.step / roots[walk.target]
        with single_blas_thread():
            eigenvalues, vectors = np.linalg.eigh(symmetric)
        self._rates = np.maximum(1 - eigenvalues, 0)
        self._modes = roots[:, None] * vectors

    def flow(self, time: float) -> np.ndarray:
        """The symmetric flow at this time. Only entries off the diagonal are accurate."""
        decay = np.exp(-time * self._rates)
        alive = self._modes[:, np.count_nonzero(decay < _SEARCH_PRECISION) :]
        scaled = alive * np.sqrt(decay[-alive.shape[1] :])
        return scaled @ scaled.T

    def staying(self, labels: np.ndarray, times: np.ndarray) -> np.ndarray:
        """The probability that the walker is in the same cluster at 0 and at each time."""
        energy = ((_indicators(labels).T @ self._modes) ** 2).sum(axis=0)
        return (np.exp(-np.outer(times, self._rates)) * energy).sum(axis=1)


class PowerBasis:
    """Directed walks, which are nearly acyclic and so have no stable eigenvectors.

    exp(t(M − I)) − 1π = Σ_k Poisson(k; t)(M^k − 1π), whose terms shrink as (1 − teleportation)^k.
    Over all t those weights span few dimensions, so a few sums of powers give every time.
    """

    def __init__(self, walk: Walk) -> None:
        self._walk = walk
        self._teleportation = min(walk.jump.min(), 0.5)
        shape = (len(walk), len(walk))
        self._steps = sparse.csr_array((walk.step, (walk.source, walk.target)), shape)
        self._powers = np.arange(1, steps_to_mix(self._teleportation, _SEARCH_PRECISION))
        self._shrinking = (1 - self._teleportation) ** self._powers
        weights = _poisson(self._powers, np.geomspace(1e-4, len(self._powers), 400))
        weights *= self._shrinking
        weights /= np.linalg.norm(weights, axis=1, keepdims=True)
        with single_blas_thread():
            _, sizes, axes = np.linalg.svd(weights, full_matrices=False)
            self._axes = axes[sizes > _SEARCH_PRECISION * sizes[0]]
            self._basis = self._sum_powers(self._axes / self._shrinking)

    def _advance(self, columns: np.ndarray) -> np.ndarray:
        return self._steps @ columns + np.outer(self._walk.jump, columns.mean(axis=0))

    def _sum_powers(self, mixtures: np.ndarray) -> np.ndarray:
        size, stationary = len(self._walk), self._walk.stationary
        basis = np.empty((len(mixtures), size, size), np.float32)
        for part in slices(size, _BLOCK_COLUMNS):
            columns = np.eye(size, part.stop - part.start, -part.start) - stationary[part]
            powers = np.empty((len(self._powers), *columns.shape))
            for power in powers:
                power[:] = columns = self._advance(columns)
            basis[:, :, part] = stationary[:, None] * np.tensordot(mixtures, powers, 1)
        return basis

    def flow(self, time: float) -> np.ndarray:
        """The symmetrised flow at this time. Only entries off the diagonal are accurate."""
        weights = self._axes @ (_poisson(self._powers, np.array([time]))[0] * self._shrinking)
        excess = np.tensordot(weights.astype(np.float32), self._basis, 1)
        stationary = self._walk.stationary
        return (excess + excess.T) / 2 - np.expm1(-time) * np.outer(stationary, stationary)

    def staying(self, labels: np.ndarray, times: np.ndarray) -> np.ndarray:
        """The probability that the walker is in the same cluster at 0 and at each time."""
        stationary, nodes = self._walk.stationary, np.arange(len(labels))
        shares = np.bincount(labels, stationary)
        powers = np.arange(steps_to_mix(self._teleportation, 1e-12))
        weights = _poisson(powers, times)
        needed = np.flatnonzero((weights * (1 - self._teleportation) ** powers).max(0) > 1e-13)
        columns = _indicators(labels).toarray() - shares
        excess = np.zeros(len(powers))
        for power in range(needed.max(initial=-1) + 1):
            excess[power] = (stationary * columns[nodes, labels]).sum()
            columns = self._advance(columns)
        return (weights * excess).sum(axis=1) + (shares**2).sum()


def _poisson(counts: np.ndarray, means: np.ndarray) -> np.ndarray:
    return np.exp(np.outer(np.log(means), counts) - means[:, None] - special.gammaln(counts + 1))
