"""Slow, plain restatements of the mathematics, for the tests to compare with."""

import itertools
import warnings

import numpy as np
import pytest
from scipy import linalg, optimize


def smooth_values(generator, genes, times, noise=0.2, missing=0.0):
    """Noisy smooth profiles. Repeated times are replicates; gaps spare the first three columns."""
    times = np.asarray(times, float)
    phase, rate = generator.uniform(0, 6, (genes, 1)), generator.uniform(1, 6, (genes, 1))
    values = np.sin(phase + rate * times / times.max()) * generator.uniform(0.5, 2, (genes, 1))
    values += generator.normal(0, noise, values.shape)
    values[:, 3:][generator.random((genes, len(times) - 3)) < missing] = np.nan
    return values


def z_scores(values):
    centred = values - np.nanmean(values, axis=1, keepdims=True)
    return centred / np.nanstd(values, axis=1, ddof=1, keepdims=True)


def stacked(times, values):
    seen = ~np.isnan(np.atleast_2d(values))
    return np.broadcast_to(times, seen.shape)[seen].astype(float), np.atleast_2d(values)[seen]


def gpy_model(x, y, length, amplitude, noise):
    GPy = pytest.importorskip("GPy")
    kernel = GPy.kern.RBF(1, variance=amplitude, lengthscale=length)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # GPy adds 1e-8 to the diagonal.
        return GPy.models.GPRegression(x[:, None], y[:, None], kernel, noise_var=noise**2 - 1e-8)


def log_density(covariance, y):
    factor = linalg.cho_factor(covariance, lower=True)
    misfit = y @ linalg.cho_solve(factor, y) + len(y) * np.log(2 * np.pi)
    return -0.5 * misfit - np.log(factor[0].diagonal()).sum()


def multistart_evidence(x, y, all_times):
    """The likelihood of stacked values, maximised over the default box from many starts."""
    distinct, squared = np.unique(all_times), np.subtract.outer(x, x) ** 2
    box = np.log([(np.diff(distinct).min() / 8, 2 * np.ptp(distinct)), (0.2, 10), (0.05, 1)])

    def loss(point):
        length, amplitude, noise = np.exp(point)
        signal, white = amplitude * np.exp(-squared / (2 * length**2)), noise**2 * np.eye(len(x))
        inverse = np.linalg.inv(signal + white)
        solved = inverse @ y
        value = y @ solved - np.linalg.slogdet(inverse)[1] + len(y) * np.log(2 * np.pi)
        slopes = np.array([signal * squared / length**2, signal, 2 * white])
        return value / 2, (slopes * (inverse - np.outer(solved, solved))).sum(axis=(1, 2)) / 2

    starts = itertools.product(np.linspace(*box[0], 7)[1:], [0], np.log([0.08, 0.5]))
    return -min(optimize.minimize(loss, start, jac=True, bounds=box).fun for start in starts)


def minimax_distances(distances):
    """The longest edge on the best path, which is the longest on the spanning tree's path."""
    longest = distances.copy()
    for via in range(len(longest)):
        longest = np.minimum(longest, np.maximum.outer(longest[via], longest[via]))
    return longest


def transition_matrix(weights, teleportation=0.0):
    strength = weights.sum(axis=1, keepdims=True)
    following = np.where(
        strength > 0, weights / np.where(strength > 0, strength, 1), 1 / len(weights)
    )
    return (1 - teleportation) * following + teleportation / len(weights)


def autocovariance(transition, time, exact):
    identity = np.eye(len(transition))
    stationary = linalg.null_space(transition.T - identity, rcond=1e-10)[:, 0]
    stationary /= stationary.sum()
    generator = time * (transition - identity)
    flow = linalg.expm(generator) if exact else identity + generator
    return stationary[:, None] * flow - np.outer(stationary, stationary)


def within(matrix, labels):
    return matrix[np.equal.outer(labels, labels)].sum()


def all_partitions(size):
    partitions = [[0]]
    for _ in range(size - 1):
        partitions = [[*start, label] for start in partitions for label in range(max(start) + 2)]
    return np.array(partitions)
