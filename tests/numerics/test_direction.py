from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats
from scipy.spatial.distance import cdist

from coexscale.network.csi import direct_edges, parent_probabilities
from coexscale.network.edges import Edges
from independent import log_density, z_scores
from studies import reference_data

PRIOR = (10, 0.1)


def probabilities_for_first(series):
    count = len(series) - 1
    indptr = np.r_[0, np.full(len(series), count)]
    return parent_probabilities(series, indptr, np.arange(1, count + 1), PRIOR)


@pytest.mark.parametrize(("candidates", "times"), [(1, 3), (4, 9), (12, 6)])
def test_probabilities_equal_a_direct_optimisation(candidates, times):
    series = z_scores(np.random.default_rng(times).normal(size=(candidates + 1, times)))
    sets = [s for size in range(3) for s in combinations(range(1, candidates + 1), size)]
    gaps = [cdist(*[series[[0, *s], :-1].T] * 2, "sqeuclidean") for s in sets]

    def likelihoods(theta):
        noise = theta[2] ** 2 * np.eye(times - 1)
        kernels = (theta[0] ** 2 * np.exp(-gap / (2 * theta[1] ** 2)) + noise for gap in gaps)
        return [log_density(kernel, series[0, 1:]) for kernel in kernels]

    def loss(theta):
        return (
            -special.logsumexp(likelihoods(theta)) - stats.gamma.logpdf(theta, 10, scale=0.1).sum()
        )

    weights = special.softmax(
        likelihoods(optimize.minimize(loss, [0.9] * 3, bounds=[(0.01, 9)] * 3).x)
    )
    expected = [weights[[j in s for s in sets]].sum() for j in range(1, candidates + 1)]
    np.testing.assert_allclose(probabilities_for_first(series), expected, atol=2e-4)


def test_probabilities_equal_the_original_csi():
    inputs = pd.read_csv(reference_data("reference/csi_inputs.tsv"), sep="\t")
    marginals = pd.read_csv(reference_data("reference/csi_marginals.tsv"), sep="\t")
    expected = marginals.groupby(["target", "parent"])["prob"].mean()
    for target, rows in inputs.groupby("target"):
        ours = probabilities_for_first(rows.filter(regex=r"^t\d").to_numpy())
        np.testing.assert_allclose(ours, expected[target][rows["gene"][1:]], atol=0.01)


def test_an_edge_points_from_the_driver_to_its_follower():
    driver = np.random.default_rng(0).normal(size=26)
    series = z_scores(np.array([driver[:-1], driver[1:]]))
    arcs = direct_edges(series, Edges(np.array([0]), np.array([1]), np.ones(1)), PRIOR, 10)
    assert (arcs["source"][0], arcs["target"][0]) == (1, 0)
    assert arcs["probability"][0] > 0.99 > arcs["reverse_probability"][0]


def test_ties_go_by_gene_order_and_far_neighbours_are_not_tried():
    series = np.tile(z_scores(np.array([[0, 1, 3, 2.0]])), (3, 1))
    edges = Edges(np.array([0, 0, 1]), np.array([1, 2, 2]), np.array([0.1, 0.9, 0.2]))
    assert direct_edges(series, edges, PRIOR, 10)["source"].tolist() == [0, 0, 1]
    assert direct_edges(series, edges, PRIOR, 1)["probability"][1] == 0
