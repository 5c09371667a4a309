import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from coexscale.gp.curves import cluster_curves, fit_any_size, posterior_curves, times_at_ticks
from coexscale.gp.model import HyperparameterRanges
from coexscale.profiles import Profiles
from coexscale.results.condition import ConditionResults

TIMES = np.array([5, 10, 10, 20, 40, 80, 160.0])


@pytest.fixture
def values():
    """Twelve genes with a fast rise, a replicate, a gap, and a time at which none has a value."""
    noisy = 3 * (1 - np.exp(-TIMES / 8)) + np.random.default_rng(0).normal(0, 0.2, (12, len(TIMES)))
    noisy[0, 0] = noisy[:6, 4] = np.nan
    return noisy


def test_posterior_of_the_means_equals_gpy_on_the_stacked_values(values):
    GPy = pytest.importorskip("GPy")
    labels = np.repeat([0, 1], 6)
    pooled = Profiles.from_matrix(TIMES, values).pooled(labels)
    fitted = fit_any_size(pooled, HyperparameterRanges())
    curves = posterior_curves(pooled, fitted)
    for k in (0, 1):
        in_cluster = values[labels == k]
        rows, columns = np.nonzero(~np.isnan(in_cluster))
        kernel = GPy.kern.RBF(1, fitted.amplitude[k], fitted.length[k])
        model = GPy.models.GPRegression(
            TIMES[columns, None],
            in_cluster[rows, columns, None],
            kernel,
            noise_var=fitted.noise[k] ** 2,
        )
        mean, variance = model.predict_noiseless(curves.times[:, None])
        np.testing.assert_allclose(curves.mean[k], mean[:, 0], atol=1e-4)
        np.testing.assert_allclose(curves.sd[k], np.sqrt(variance[:, 0]), atol=1e-4)
        assert fitted.evidence[k] == pytest.approx(model.log_likelihood(), abs=1e-4)


def test_posterior_equals_the_textbook_formula_where_there_is_no_gpy(values):
    pooled = Profiles.from_matrix(TIMES, values).pooled(np.zeros(12, int))
    fitted = fit_any_size(pooled, HyperparameterRanges())
    curves = posterior_curves(pooled, fitted)
    rows, columns = np.nonzero(~np.isnan(values))

    def covariance(a, b):
        return fitted.amplitude * np.exp(-0.5 * (np.subtract.outer(a, b) / fitted.length) ** 2)

    observed = covariance(TIMES[columns], TIMES[columns]) + fitted.noise**2 * np.eye(len(rows))
    across = covariance(curves.times, TIMES[columns])
    weights = np.linalg.solve(observed, across.T).T
    np.testing.assert_allclose(curves.mean[0], weights @ values[rows, columns], atol=1e-8)
    variance = fitted.amplitude - (weights * across).sum(axis=1)
    np.testing.assert_allclose(curves.sd[0] ** 2, variance, atol=1e-8)


@pytest.mark.parametrize("size", [1e-3, 1, 50])
def test_curve_holds_its_level_between_sparse_samples_in_any_unit(values, size):
    profiles = Profiles.from_matrix(TIMES, values * size)
    curves = cluster_curves(profiles, np.zeros(12, int), HyperparameterRanges(), z_scores=False)
    assert (np.diff(curves.times) > 0).all()
    assert np.isin(TIMES, curves.times.round(9)).all()
    np.testing.assert_allclose(curves.mean[0, curves.times >= 40] / size, 3, atol=0.25)
    assert curves.noise_sd[0] / size == pytest.approx(0.2, rel=0.25)


def test_flat_genes_get_a_flat_curve():
    profiles = Profiles.from_matrix(TIMES, np.zeros((3, len(TIMES))))
    for z_scores in (False, True):
        curves = cluster_curves(profiles, np.zeros(3, int), HyperparameterRanges(), z_scores)
        assert not curves.mean.any()
        assert np.isfinite(curves.sd).all()


def test_bands_of_a_run_hold_most_values_on_each_distances_own_scale(results):
    condition = ConditionResults(results, "heat")
    for sweep in condition.sweeps:
        scale, values = sweep.preferred, condition.values[sweep.measure]
        times, *band = condition.band(sweep, scale)
        sampled = np.isin(times.round(9), condition.times)
        mean, half = (rows[scale.labels][:, sampled] for rows in band)
        assert 0.9 < (abs(values - mean) <= half).mean() < 0.995


@pytest.mark.parametrize("count", [2, 3, 4, 12])
def test_the_clock_of_the_curves_is_scipys_monotone_cubic(count):
    sampled = np.random.default_rng(count).lognormal(0, 2, count).cumsum()
    ticks = np.linspace(0, count - 1, 67)
    expected = PchipInterpolator(np.arange(count), sampled)(ticks)
    np.testing.assert_allclose(times_at_ticks(sampled, ticks), expected)
