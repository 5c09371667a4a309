import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coexscale.distances.gp import GaussianProcessDistance
from coexscale.genes.ranking import likelihood_ratios, select_genes
from coexscale.gp.model import HyperparameterRanges, fit, joined, leave_one_out
from coexscale.profiles import Profiles
from independent import gpy_model, multistart_evidence, smooth_values, stacked, z_scores
from studies import reference_data

PLAIN = np.array([5, 10, 20, 30, 45, 60, 90.0])
REPLICATED = np.array([0, 10, 30, 60, 120, 0, 10, 30, 60, 120, 30.0])
DESIGNS = {"plain": (PLAIN, 0), "gaps": (PLAIN, 0.3), "replicates and gaps": (REPLICATED, 0.3)}


@pytest.fixture(params=DESIGNS)
def data(request):
    times, missing = DESIGNS[request.param]
    values = smooth_values(np.random.default_rng(1), 40, times, missing=missing)
    return times, z_scores(values), Profiles.from_matrix(times, values).z_scored()


def test_evidence_and_leave_one_out_equal_gpy_on_the_stacked_values(data):
    times, values, profiles = data
    labels = np.repeat([0, 1, 2, 3], [1, 2, 7, 30])
    pooled = profiles.pooled(labels)
    fitted = fit(pooled, HyperparameterRanges())
    left_out = leave_one_out(pooled, fitted)
    for k in range(4):
        x, y = stacked(times, values[labels == k])
        model = gpy_model(x, y, fitted.length[k], fitted.amplitude[k], fitted.noise[k])
        assert fitted.evidence[k] == pytest.approx(model.log_likelihood(), abs=1e-7)
        scores = model.inference_method.LOO(
            model.kern, model.X, model.Y, model.likelihood, model.posterior
        )
        assert left_out[k] == pytest.approx(scores.sum(), abs=1e-6)


def test_pair_distances_reach_a_multistart_optimiser(data):
    times, values, profiles = data
    first, second = np.arange(4), np.arange(4, 8)
    log_odds = np.log(
        1 / GaussianProcessDistance(profiles, HyperparameterRanges()).refined(first, second) - 1
    )
    evidence = [
        [multistart_evidence(*stacked(times, values[rows]), times) for rows in ([i, j], i, j)]
        for i, j in zip(first, second, strict=True)
    ]
    np.testing.assert_allclose(log_odds, np.array(evidence) @ [1, -1, -1], atol=2e-3)


def test_the_grid_is_a_close_upper_bound_on_the_distance(data):
    distance = GaussianProcessDistance(data[2], HyperparameterRanges())
    later, earlier = np.tril_indices(distance.size, -1)
    rough, refined = np.concatenate(list(distance.rows())), distance.refined(later, earlier)
    assert (refined <= rough * 1.01).all()
    assert (distance.shortest_possible(rough) <= refined).all()


@settings(max_examples=25)
@given(st.integers(0, 1000), st.floats(0.01, 1000))
def test_evidence_ignores_the_unit_of_time_and_the_order_of_samples(seed, unit):
    generator = np.random.default_rng(seed)
    values, order = smooth_values(generator, 5, REPLICATED, missing=0.2), generator.permutation(11)
    plain = Profiles.from_matrix(REPLICATED, values).z_scored()
    shuffled = Profiles.from_matrix(REPLICATED[order] * unit, values[:, order]).z_scored()
    np.testing.assert_array_equal(plain.means, shuffled.means)
    np.testing.assert_allclose(
        fit(plain, HyperparameterRanges()).evidence,
        fit(shuffled, HyperparameterRanges()).evidence,
        atol=1e-3,
    )


def test_joining_two_rows_equals_pooling_them(data):
    pooled, both = data[2][:2].pooled(np.zeros(2, int)), joined(data[2][[0]], data[2][[1]])
    for field in ("n_values", "means", "scatter"):
        np.testing.assert_allclose(getattr(both, field), getattr(pooled, field), atol=1e-12)


def test_a_long_series_does_not_overflow():
    times = np.arange(150.0)
    values = z_scores(np.repeat(smooth_values(np.random.default_rng(0), 1, times, 1.0), 2, axis=0))
    fitted = fit(
        Profiles.from_matrix(times, values).pooled(np.zeros(2, int)), HyperparameterRanges()
    )
    model = gpy_model(
        *stacked(times, values), fitted.length[0], fitted.amplitude[0], fitted.noise[0]
    )
    assert fitted.evidence[0] == pytest.approx(model.log_likelihood(), abs=1e-5)


def test_ranking_equals_the_best_gpy_likelihood_ratio(data):
    times, values, profiles = data
    shortest, longest = np.diff(np.unique(times)).min(), 2 * np.ptp(times)
    for ours, row in zip(likelihood_ratios(profiles[:3]), values, strict=False):
        x, y = stacked(times, row)
        reached = [0.0]
        for length in np.geomspace(shortest * 1.1, longest / 2, 3):
            model = gpy_model(x, y, length, 1, 0.3)
            model.kern.lengthscale.constrain_bounded(shortest, longest, warning=False)
            model.optimize()
            if 1e-3 <= model.likelihood.variance[0] / model.kern.variance[0] <= 1e2:
                reached.append(
                    model.log_likelihood() + len(y) / 2 * np.log(2 * np.pi * np.e * y.var())
                )
        assert ours >= max(reached) - 1e-4
        assert len(reached) == 1 or ours == pytest.approx(max(reached), abs=1e-3)


def test_ranking_matches_or_exceeds_gprege_where_its_fit_is_inside_our_ranges():
    table = pd.read_csv(reference_data("reference/gprege_300.tsv"), sep="\t")
    values = table.filter(regex=r"^t\d")
    ours = likelihood_ratios(
        Profiles.from_matrix([float(c[1:]) for c in values], values.to_numpy())
    )
    ratio = (table["noise_sd"] / table["signal_sd"]) ** 2
    inside = ratio.between(1e-3, 1e2) & table["lengthscale"].between(5, 170)
    white_noise = -4 * np.log(2 * np.pi * np.e * values.var(axis=1, ddof=0))
    assert inside.sum() == 61
    assert (ours + white_noise >= table["lml_signal"] - 0.01)[inside].all()


def test_a_constant_gene_scores_zero():
    values = np.vstack([np.full(7, 0.3), np.sqrt(PLAIN)])
    constant, smooth = likelihood_ratios(Profiles.from_matrix(PLAIN, values))
    assert constant == 0 < smooth


def test_selection_takes_the_most_variable_of_the_top_lists():
    ratios = np.array([[9, 8, 0, 0, 1, 0], [0, 0, 9, 0, 1, 8.0]])
    variance = np.array([1, 2, 2, 9, 8, 2.0])
    assert select_genes(ratios, variance, 2, 2).tolist() == [1, 2]
    assert select_genes(ratios, variance, 2, 5).tolist() == [0, 1, 2, 4, 5]
    assert select_genes(ratios, variance, 2, 50).tolist() == [0, 1, 2, 3, 4, 5]
