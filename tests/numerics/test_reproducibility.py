"""Reproducibility, the recommendation, and coherence beyond noise."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from sklearn.cluster import KMeans
from sklearn.metrics import cohen_kappa_score, pairwise_distances_argmin

from coexscale.across.coherence import coherence, noise_levels, shared_response
from coexscale.across.modules import module_map
from coexscale.distances.shapes import scaled_responses
from coexscale.evaluation.reproducibility import (
    cluster_agreement,
    cohens_kappa,
    nearest_centres,
    with_reproducibility,
)
from coexscale.genes.contrasts import Contrast
from coexscale.genes.means import CellMeans
from coexscale.stability.recommendation import recommend
from coexscale.stability.scales import ScaleRule, Sweep, choose_scales


def test_kappa_and_nearest_centres_are_scikit_learns():
    generator = np.random.default_rng(0)
    points, centres = generator.normal(size=(3000, 5)), generator.normal(size=(70, 5))
    first, second = (nearest_centres(points + shift, centres) for shift in (0, 0.4))
    assert (first == pairwise_distances_argmin(points, centres)).all()
    assert cohens_kappa(first, second) == pytest.approx(cohen_kappa_score(first, second))
    each = [cohen_kappa_score(first == cluster, second == cluster) for cluster in range(5)]
    assert cluster_agreement(np.array([[first, second]]), 70)[:5] == pytest.approx(each)


def test_membership_is_the_chance_of_staying_on_the_own_side_of_the_border():
    means, one = np.linspace(-2, 2, 1000)[:, None], np.ones(1)
    sweep = Sweep.of(one, (means.T > 0) * 1, one, one, np.ones((1, 1000)))
    estimates = CellMeans(means, np.ones_like(means), np.zeros((1000, 1, 0)), np.ones(1000))
    ours = with_reproducibility(sweep, estimates, lambda m: m, one > 0, seed=0).membership
    misses = (ours - stats.norm.cdf(abs(means.T))).reshape(10, 100)
    np.testing.assert_allclose(misses.mean(axis=1), 0, atol=0.02)


@pytest.mark.parametrize("signal", [0, 1, 4])
def test_reproducibility_is_what_two_real_halves_give(signal):
    generator = np.random.default_rng(0)
    truth = generator.normal(0, signal, (4000, 4))
    halves = truth + generator.normal(0, np.sqrt(2), (2, *truth.shape))
    means = halves.mean(axis=0)
    model, one = KMeans(6, random_state=0).fit(means), np.ones(1)
    sweep = Sweep.of(one, model.labels_[None], one, one, np.ones((1, 4000)))
    estimates = CellMeans(means, np.ones_like(means), np.zeros((4000, 4, 0)), np.ones(4000))
    ours = with_reproducibility(sweep, estimates, lambda m: m, one > 0, seed=0)
    first, second = map(model.predict, halves)
    assert ours.reproducibility[0] == pytest.approx(cohen_kappa_score(first, second), abs=0.03)
    is_sure = ours.membership[0] > np.median(ours.membership[0])
    assert np.mean((first == second)[is_sure]) > np.mean((first == second)[~is_sure])
    threaded = with_reproducibility(sweep, estimates, lambda m: m, one > 0, seed=0, threads=2)
    np.testing.assert_array_equal(threaded.membership, ours.membership)


def sweep_of(counts, reproducible_up_to=None):
    counts, size = np.array(counts), len(counts)
    labels = np.arange(2000) % counts[:, None]
    sweep = Sweep.of(
        10 ** (np.arange(size) / 10),
        labels,
        np.ones(size),
        np.full(size, 0.01),
        np.ones(labels.shape),
    )
    if reproducible_up_to is None:
        return sweep
    return replace(sweep, reproducibility=np.where(counts <= reproducible_up_to, 0.8, 0.3))


CONTINUUM = [90, 60, 40, 28, 19, 14, 9, 9, 7, 5, 4, 4, 3, 3, 3, 3, 2, 2, 2, 2, 2, 2, 2, 2, 1]


@pytest.mark.parametrize(
    ("counts", "reproducible_up_to", "expected", "reason"),
    [
        (CONTINUUM, None, [9], "continuum"),
        (CONTINUUM, 100, [9], "continuum"),
        (CONTINUUM, 8, [7], "continuum"),
        (CONTINUUM, 5, [5], "nearest_useful"),
        (CONTINUUM, 1, [], "none_reproducible"),
        ([90, 60, *[40] * 7, 20, 12, 12, 12, 5, 2, 1], 100, [40], "distinct"),
        ([90, 42, 40, 40, 40, 39, *[38] * 4, *[30] * 12, 9, 2, 1], None, [40], "distinct"),
        ([90, 12, 12, 12, 7, *[3] * 7, 2, 1], None, [3], "distinct"),
    ],
)
def test_the_recommendation_is_selected_and_has_its_reason(
    counts, reproducible_up_to, expected, reason
):
    sweep = sweep_of(counts, reproducible_up_to)
    robust = choose_scales(sweep, ScaleRule())
    scales = recommend(sweep, robust, ScaleRule())
    assert sweep.n_clusters[scales.recommended].tolist() == expected
    assert scales.selected[scales.recommended].all() and reason == scales.reason_code
    assert len(set(sweep.n_clusters[scales.selected])) == scales.selected.sum()
    assert not recommend(sweep, robust, ScaleRule(), has_signal=False).recommended.any()


@pytest.mark.parametrize(("finer", "expected"), [(0.7, 5), (0.95, 3)])
def test_a_brief_count_is_that_of_distinct_groups_if_the_next_cut_would_not_come_back(
    finer, expected
):
    sweep = sweep_of([90, 20, 6, *[5] * 4, *[3] * 9, 2, 1])
    kappa = np.where(sweep.n_clusters > 5, finer, 0.96)
    sweep = replace(sweep, reproducibility=kappa, mean_vi=0 * kappa)
    scales = recommend(sweep, choose_scales(sweep, ScaleRule()), ScaleRule())
    assert sweep.n_clusters[scales.recommended].tolist() == [expected]


def test_module_points_ignore_the_level_and_have_the_stated_spread():
    generator = np.random.default_rng(0)
    means = (
        generator.normal(size=(500, 6)) * [5, 1, 1, 1, 2, 1] * generator.lognormal(0, 1, (500, 1))
    )
    responses = [Contrast.of_cells(np.arange(6.0), np.arange(6), 6)]
    place = module_map(CellMeans(means, means, means, np.ones(500)), responses, 0.3, 0.5)
    points = place(means)
    np.testing.assert_allclose(place(means + generator.normal(0, 9, (500, 1))), points, atol=1e-9)
    shapes = means - means.mean(axis=1, keepdims=True)
    spread = (
        np.linalg.svd(
            (unit := shapes / np.linalg.norm(shapes, axis=1)[:, None]) - unit.mean(axis=0)
        )[1][:5]
        ** 0.5
    )
    np.testing.assert_allclose(points.var(axis=0), [*spread[::-1] / spread.sum(), 0.09])


@pytest.mark.parametrize("has_baseline", [False, True])
@pytest.mark.parametrize("n_clusters", [3, 20])
def test_clusters_of_noise_have_no_coherence_and_planted_ones_do(has_baseline, n_clusters):
    generator = np.random.default_rng(0)
    noise = generator.normal(size=(1000, 6))
    planted = noise / 4 + generator.normal(0, 2, (n_clusters, 6))[np.arange(1000) % n_clusters]
    coherences = []
    for values in (noise, planted):
        changes = values - has_baseline * values[:, :1]
        points = scaled_responses(changes, 0.5)
        labels = KMeans(n_clusters, n_init=3, random_state=0).fit_predict(points)
        level = noise_levels([changes], n_clusters, 0.5, seed=0)[0]
        coherences.append(
            np.average(
                coherence(shared_response(points, labels), level), weights=np.bincount(labels)
            )
        )
    assert abs(coherences[0]) < 0.1 and coherences[1] > 0.8


def test_conditions_of_unreplicated_log_ratios_count_equally():
    means = np.random.default_rng(0).normal(size=(50, 6)) * [9, 9, 9, 1, 1, 1]
    responses = [
        Contrast.of_cells(np.arange(3.0), cells, 6) for cells in np.arange(6).reshape(2, 3)
    ]
    points = module_map(CellMeans(means, means, means, np.zeros(50)), responses, 0.3, 1)(means)
    for cells in (slice(3), slice(3, 6)):
        size = np.sqrt((means[:, cells] ** 2).sum(axis=1).mean())
        np.testing.assert_allclose(points[:, cells], means[:, cells] / size)
