"""Profiles that share one zero-mean curve with K = a·exp(−Δt²/2ℓ²), plus noise σ² on each value."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coexscale.gp.kernels import maximise_likelihood
from coexscale.profiles import Profiles


@dataclass(frozen=True)
class HyperparameterRanges:
    """Where hyperparameters are sought. Lengths are relative, so the unit of time is free."""

    shortest_length: float = 0.125
    longest_length: float = 2
    amplitude: Sequence[float] = (0.2, 10)
    noise: Sequence[float] = (0.05, 1)
    noise_ratio: Sequence[float] | None = None

    def lengths(self, times: np.ndarray) -> tuple[float, float]:
        longest = self.longest_length * (times[-1] - times[0])
        return min(self.shortest_length * np.diff(times).min(), longest), longest

    def bounds(self, times: np.ndarray) -> np.ndarray:
        variance = np.square(self.noise)
        noise_ratio = self.noise_ratio or variance / np.array(self.amplitude)[::-1]
        log_ratios = -np.log(noise_ratio)[::-1]
        return np.array([*np.log(self.lengths(times)), *log_ratios, *self.amplitude, *variance])


@dataclass(frozen=True)
class Fit:
    """Per row: the largest log likelihood, and the hyperparameters that reach it."""

    evidence: np.ndarray
    length: np.ndarray
    amplitude: np.ndarray
    noise: np.ndarray


def fit(profiles: Profiles, ranges: HyperparameterRanges) -> Fit:
    """Find the hyperparameters that maximise each row's likelihood."""
    return fit_within(profiles, ranges.bounds(profiles.times))


def fit_within(profiles: Profiles, bounds: np.ndarray) -> Fit:
    """`fit` for many small calls, which work out the `bounds` of their ranges once."""
    scatter = profiles.scatter.sum(axis=1)
    fits = maximise_likelihood(profiles.times, profiles.n_values, profiles.means, scatter, bounds)
    return Fit(*fits.T)


def joined(first: Profiles, second: Profiles) -> Profiles:
    """Row by row, the values of both as one group. A single row is paired with every other."""
    counts = first.n_values + second.n_values
    share = second.n_values / np.maximum(counts, 1)
    gap = second.means - first.means
    scatter = first.scatter + second.scatter + first.n_values * share * gap**2
    return Profiles(first.times, counts, first.means + share * gap, scatter)


def correlations(times: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    return np.exp(-0.5 * (np.subtract.outer(times, times) / lengths[:, None, None]) ** 2)


def leave_one_out(profiles: Profiles, fitted: Fit) -> np.ndarray:
    """Per row, the summed log density of each value predicted from all the others.

    With posterior mean f and variance v at its time, a value's left-out residual is (y − f)/h and
    its predictive variance σ²/h, where h = 1 − v/σ².
    """
    noise = fitted.noise[:, None] ** 2
    prior = fitted.amplitude[:, None, None] * correlations(profiles.times, fitted.length)
    precision = profiles.n_values / noise
    covariance = np.linalg.solve(np.eye(len(profiles.times)) + prior * precision[:, None, :], prior)
    mean = np.einsum("rst,rt->rs", covariance, precision * profiles.means)
    kept = np.where(profiles.n_values > 0, 1 - np.einsum("rtt->rt", covariance) / noise, 1.0)
    residuals = profiles.scatter + profiles.n_values * (profiles.means - mean) ** 2
    terms = profiles.n_values * np.log(2 * np.pi * noise / kept) + residuals / (kept * noise)
    return -0.5 * terms.sum(axis=1)
