import igraph
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse, stats
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial.distance import cdist, jaccard, pdist, squareform

from coexscale.across import overlap
from coexscale.distances.base import SquaredEuclidean
from coexscale.distances.catalogue import make_distance
from coexscale.network.build import GraphSettings, build_network
from coexscale.network.diagnostics import describe_network, full_matrix, sampled_matrix
from coexscale.network.edges import components, rows_of
from coexscale.network.neighbours import nearest_points
from coexscale.network.sparsify import neighbour_graph, point_graph, relaxed_tree
from coexscale.network.tree import spanning_tree
from coexscale.profiles import Profiles
from independent import minimax_distances, smooth_values

TIMES = np.array([5, 10, 20, 40, 60, 90.0])
NO_PAIRS = np.zeros((2, 0), int)


def pairs(edges):
    return set(zip(edges.source.tolist(), edges.target.tolist(), strict=True))


def upper_pairs(mask):
    return set(map(tuple, np.argwhere(np.triu(mask | mask.T, 1)).tolist()))


@st.composite
def distance_matrices(draw):
    """Points on a coarse lattice give ties and zeros."""
    generator = np.random.default_rng(draw(st.integers(0, 10_000)))
    points = generator.normal(size=(draw(st.integers(2, 40)), 3))
    return squareform(pdist(points.round() if draw(st.booleans()) else points))


@given(distance_matrices())
def test_the_tree_spans_and_is_as_short_as_scipys(distances):
    tree = spanning_tree(rows_of(distances)(), len(distances))
    assert igraph.Graph(len(distances), list(pairs(tree))).is_tree()
    np.testing.assert_array_equal(tree.distance, distances[tree.source, tree.target])
    assert (tree.distance + 1).sum() == pytest.approx(minimum_spanning_tree(distances + 1).sum())


@given(distance_matrices(), st.sampled_from([0, 0.0022, 0.5, 3]))
def test_the_relaxed_tree_equals_brute_force(distances, gamma):
    size = len(distances)
    nearest = (distances + np.diag(np.full(size, np.inf))).min(axis=1)
    passes = minimax_distances(distances) + gamma * np.add.outer(nearest, nearest) > distances
    expected = upper_pairs(passes) | pairs(spanning_tree(rows_of(distances)(), size))
    assert pairs(relaxed_tree(rows_of(distances), size, gamma)) == expected


@given(distance_matrices(), st.integers(1, 8))
def test_the_neighbour_graph_equals_brute_force(distances, neighbours):
    size = len(distances)
    order = np.argsort(distances + np.diag(np.full(size, np.inf)), axis=1, kind="stable")
    expected = upper_pairs(np.argsort(order, axis=1) < neighbours)
    expected |= pairs(spanning_tree(rows_of(distances)(), size))
    assert pairs(neighbour_graph(rows_of(distances), size, neighbours)) == expected


def test_the_adaptive_graph_gives_crowded_genes_more_neighbours():
    spread = np.repeat([0.3, 1], [40, 80])[:, None]
    distances = squareform(
        pdist(np.random.default_rng(0).normal(size=(120, 3)) * spread, "sqeuclidean")
    )
    apart = distances + np.diag(np.full(120, np.inf))
    reach = np.sort(apart, axis=1)[:, 5]
    counts = np.round(np.clip(6 * np.median(reach) / reach, 3, 24))
    ranks = apart.argsort(axis=1).argsort(axis=1)
    expected = upper_pairs((ranks < counts[:, None]) & ((ranks < 6) | (apart <= np.median(reach))))
    expected |= pairs(spanning_tree(rows_of(distances)(), 120))
    assert pairs(neighbour_graph(rows_of(distances), 120, 6, adaptive=True)) == expected
    assert counts[:40].mean() > 2 * counts[40:].mean()


def test_cosine_distance_is_one_minus_the_correlation():
    values = smooth_values(np.random.default_rng(0), 300, TIMES)
    rows = make_distance("cosine", Profiles.from_matrix(TIMES, values), {}).rows(threads=2)
    expected = squareform(pdist(values, "correlation"))[np.tril_indices(300, -1)]
    np.testing.assert_allclose(np.concatenate(list(rows)), expected, atol=1e-12)


def test_response_distance_keeps_sign_baseline_and_some_amplitude():
    rise = np.sqrt(TIMES) / 5
    values = np.array([rise, 1.1 * rise, 0.1 * rise, rise - 3, -rise])
    rows = list(make_distance("response", Profiles.from_matrix(TIMES, values), {}).rows())
    similar, weak, shifted, opposite = (row[0] for row in rows[1:])
    assert 0 < 100 * similar < weak < min(shifted, opposite)


def test_refining_only_close_pairs_gives_the_network_of_the_refined_matrix():
    values = smooth_values(np.random.default_rng(2), 120, TIMES)
    distance = make_distance("gp", Profiles.from_matrix(TIMES, values), {})
    refined = rows_of(squareform(distance.refined(*np.triu_indices(120, 1))))
    expected = {
        "rmst": relaxed_tree(refined, 120, 0.5),
        "knn": neighbour_graph(refined, 120, 12),
        "adaptive": neighbour_graph(refined, 120, 12, adaptive=True),
    }
    for graph, edges in expected.items():
        assert pairs(build_network(distance, GraphSettings(graph))[0]) == pairs(edges)


@pytest.mark.parametrize("name", ["cosine", "gp", "response"])
@pytest.mark.parametrize("graph", ["rmst", "knn", "adaptive"])
@pytest.mark.parametrize("distinct", [1, 4])
def test_identical_profiles_stay_connected(name, graph, distinct):
    values = np.repeat(smooth_values(np.random.default_rng(3), distinct, TIMES), 15, axis=0)
    distance = make_distance(name, Profiles.from_matrix(TIMES, values), {})
    edges, weights = build_network(distance, GraphSettings(graph))
    assert igraph.Graph(len(values), list(pairs(edges))).is_connected()
    assert ((weights > 0) & (weights <= 1)).all()


def test_diagnostics_follow_their_definitions():
    distances = squareform(pdist(smooth_values(np.random.default_rng(4), 60, TIMES), "correlation"))
    edges, full = relaxed_tree(rows_of(distances), 60, 0.5), 1 - distances / 2 - np.eye(60)
    ours, _ = describe_network(
        edges, 1 - edges.distance / 2, full_matrix(rows_of(full)(), 60, NO_PAIRS)
    )
    graph = igraph.Graph(60, np.c_[edges.source, edges.target].tolist())
    linked = np.array(graph.get_adjacency().data)
    kept_terms, full_terms = (
        stats.entropy(w, axis=1) * w.sum(1) / w.sum() for w in (full * linked, full)
    )
    expected = {
        "density": graph.density(),
        "path_steps": graph.average_path_length(),
        "path_length": graph.average_path_length(weights=edges.distance),
        "full_weight_cv": stats.variation(full[np.triu_indices(60, 1)]),
        "relative_entropy_rate": kept_terms.sum() / np.log(np.linalg.eigvalsh(linked)[-1]),
        "entropy_rate_correlation": stats.spearmanr(kept_terms, full_terms).statistic,
    }
    assert {name: ours[name] for name in expected} == pytest.approx(expected)


def test_jaccard_distances_equal_scipys():
    has_edge = np.random.default_rng(5).random((3, 50)) < 0.4
    ours = overlap.jaccard_distances([np.flatnonzero(row) for row in has_edge])
    np.testing.assert_allclose(ours, [[jaccard(a, b) for a in has_edge] for b in has_edge])


def test_sampled_pairs_are_all_pairs_of_few_genes_and_get_their_weights():
    matrix, sampled = squareform(np.random.default_rng(6).random(45)), overlap.sample_pairs(10, 0)
    np.testing.assert_array_equal(sampled[::-1], np.tril_indices(10, -1))
    some = sampled[:, ::4]
    np.testing.assert_array_equal(full_matrix(rows_of(matrix)(), 10, some).sampled, matrix[*some])


@pytest.mark.parametrize(("dimensions", "rounding"), [(1, 9), (3, 0), (12, 9)])
def test_nearest_points_equal_brute_force_with_ties_by_row(dimensions, rounding):
    points = np.random.default_rng(0).normal(0, 2, (1300, dimensions)).round(rounding)
    distances = cdist(points, points, "sqeuclidean") + np.diag(np.full(1300, np.inf))
    neighbours, reach = nearest_points(points, 30, threads=2)
    np.testing.assert_array_equal(neighbours, distances.argsort(axis=1, kind="stable")[:, :30])
    np.testing.assert_allclose(reach, np.sort(distances, axis=1)[:, :30])


def test_a_graph_from_points_is_the_one_from_all_their_distances():
    generator = np.random.default_rng(0)
    points = generator.normal(size=(300, 4)) + generator.normal(0, 20, (6, 4)).repeat(50, axis=0)
    ours = point_graph(points, 10, adaptive=True)
    expected = neighbour_graph(
        rows_of(cdist(points, points, "sqeuclidean")), 300, 10, adaptive=True
    )
    np.testing.assert_array_equal([ours.source, ours.target], [expected.source, expected.target])


@given(st.integers(0, 1000), st.integers(0, 150))
def test_components_equal_scipys(seed, edges):
    ends = np.random.default_rng(seed).integers(100, size=(2, edges))
    expected = connected_components(sparse.csr_array((np.ones(edges), ends), (100, 100)), False)[1]
    assert (np.unique(components(100, *ends), return_inverse=True)[1] == expected).all()


def test_sampled_partners_estimate_the_full_matrix():
    points = np.random.default_rng(0).normal(size=(2500, 4))
    weights, sampled = 1 / (1 + cdist(points, points, "sqeuclidean")), overlap.sample_pairs(2500, 0)
    exact, ours = full_matrix(rows_of(weights)(), 2500, sampled), sampled_matrix(points, 0, sampled)
    np.testing.assert_allclose(ours.sampled, exact.sampled)
    network = build_network(SquaredEuclidean("response", points), GraphSettings("knn"))
    expected, estimate = (describe_network(*network, full)[0] for full in (exact, ours))
    for name, tolerance in (("full_relative_entropy_rate", 0.002), ("full_weight_cv", 0.03)):
        assert estimate[name] == pytest.approx(expected[name], rel=tolerance)
