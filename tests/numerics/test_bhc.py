from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import gammaln
from sklearn.metrics import adjusted_mutual_info_score

from coexscale.evaluation.bhc import Tree, grow_tree
from coexscale.gp.estimates import EvidenceEstimator, ceilings
from coexscale.gp.model import HyperparameterRanges, fit, joined
from coexscale.profiles import Profiles
from coexscale.simulate import simulate
from independent import smooth_values

TIMES = np.array([5, 10, 20, 40, 60, 90.0])


def plain_bhc(profiles, alpha=0.001):
    """The recursion as published, trying every pair at every step."""

    def evidence(genes):
        return fit(
            profiles[genes].pooled(np.zeros(len(genes), int)), HyperparameterRanges()
        ).evidence[0]

    def merged(pair):
        (genes_i, d_i, p_i), (genes_j, d_j, p_j) = (trees[node] for node in pair)
        genes, whole = genes_i + genes_j, np.log(alpha) + gammaln(len(genes_i + genes_j))
        d = np.logaddexp(whole, d_i + d_j)
        one, two = whole - d + evidence(genes), d_i + d_j - d + p_i + p_j
        return one - two, pair, (genes, d, np.logaddexp(one, two))

    trees = {k: ([k], np.log(alpha), evidence([k])) for k in range(len(profiles))}
    for node in range(len(profiles), 2 * len(profiles) - 1):
        log_odds, pair, trees[node] = max(map(merged, combinations(trees, 2)))
        del trees[pair[0]], trees[pair[1]]
        yield *pair, log_odds


@pytest.mark.parametrize("missing", [0, 0.2])
def test_lazy_merging_equals_trying_every_pair(missing):
    values = smooth_values(np.random.default_rng(0), 25, TIMES, missing=missing)
    profiles = Profiles.from_matrix(TIMES, values)
    tree = grow_tree(profiles, HyperparameterRanges())
    expected = list(plain_bhc(profiles.z_scored()))
    np.testing.assert_allclose(np.c_[tree.left, tree.right, tree.log_odds], expected, atol=1e-3)


@settings(max_examples=30)
@given(
    times=st.integers(3, 40),
    members=st.sampled_from([2, 3, 20, 500]),
    spread=st.sampled_from([0.001, 0.1, 1]),
    doubled=st.integers(0, 2),
    seed=st.integers(0, 10_000),
)
def test_no_estimate_falls_below_the_evidence(times, members, spread, doubled, seed):
    generator = np.random.default_rng(seed)
    times = np.cumsum(generator.uniform(1, 10, times))
    values = np.repeat(smooth_values(generator, 8, times), members, axis=0)
    columns = np.r_[0 : len(times), 0:doubled]
    times, values = times[columns], values[:, columns]
    values += generator.normal(0, spread, values.shape)
    profiles = Profiles.from_matrix(times, values).z_scored()
    groups = profiles.pooled(np.arange(len(values)) // members)
    evidence = fit(groups, HyperparameterRanges()).evidence
    estimates = EvidenceEstimator(
        profiles.times, profiles.n_values, HyperparameterRanges()
    ).estimate(groups)
    assert np.isfinite(estimates).all() and (estimates >= evidence).all()
    variances = np.square(HyperparameterRanges().noise)
    bounds = ceilings(groups.n_values, groups.means, groups.scatter, 0, np.arange(8), variances)
    assert (bounds >= fit(joined(groups[:1], groups), HyperparameterRanges()).evidence).all()


def test_the_best_partition_and_the_cuts_follow_the_tree():
    tree = Tree(np.array([0, 2, 4, 6]), np.array([1, 3, 5, 7]), np.array([-1, -2, 3, -9.0]))
    assert tree.best_partition().tolist() == [0, 0, 1, 2, 0]
    assert tree.cuts(4).tolist() == [[1, 1, 0, 0, 1], [1, 1, 2, 2, 0], [3, 3, 0, 1, 2]]


def test_planted_clusters_are_found():
    simulation = simulate(cluster_size=10, flat_genes=0)
    table = simulation.tables["heat"]
    best = grow_tree(
        Profiles.from_matrix(table.columns, table.to_numpy()), HyperparameterRanges()
    ).best_partition()
    assert adjusted_mutual_info_score(best, simulation.fine) > 0.9
