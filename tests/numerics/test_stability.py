from functools import partial

import igraph
import leidenalg
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

from coexscale.network.edges import rows_of
from coexscale.network.sparsify import relaxed_tree
from coexscale.stability.information import by_size, confidence, mean_variation
from coexscale.stability.louvain import BLOCK_NODES
from coexscale.stability.optimise import optimise, seeds_at
from coexscale.stability.propagators import PowerBasis, Spectrum
from coexscale.stability.scales import ScaleRule, Sweep, choose_scales
from coexscale.stability.significance import compare_with_rewired, rewired
from coexscale.stability.sweep import SweepSettings, stability_of, sweep
from coexscale.stability.walk import Stability, directed_walk, undirected_walk
from independent import all_partitions, autocovariance, transition_matrix, within

WALKS = {"undirected": undirected_walk, "directed": directed_walk}
KINDS = [(variant, exact) for variant in ("undirected", "directed") for exact in (False, True)]


def geometric_edges(size, seed):
    """A connected graph whose edges point from lower to higher nodes, so it has dead ends."""
    generator = np.random.default_rng(seed)
    edges = relaxed_tree(rows_of(squareform(pdist(generator.random((size, 3))))), size, 0.5)
    return edges.source, edges.target, generator.uniform(0.2, 1, len(edges))


def walk_and_matrix(size, seed, variant):
    source, target, weight = geometric_edges(size, seed)
    if variant == "directed":
        flip = np.random.default_rng(seed).random(len(source)) < 0.2
        source, target = np.where(flip, target, source), np.where(flip, source, target)
    dense = np.zeros((size, size))
    dense[source, target] = weight
    matrix = (
        transition_matrix(dense, 0.15)
        if variant == "directed"
        else transition_matrix(dense + dense.T)
    )
    return WALKS[variant](size, source, target, weight), matrix


@pytest.mark.parametrize(("variant", "exact"), KINDS)
@settings(max_examples=15)
@given(size=st.integers(3, 30), seed=st.integers(0, 10_000))
def test_stability_equals_its_matrix_definition(variant, exact, size, seed):
    walk, matrix = walk_and_matrix(size, seed, variant)
    labels = by_size(np.random.default_rng(seed).integers(4, size=size))
    times = np.logspace(-3, 3, 7)
    expected = [within(autocovariance(matrix, time, exact), labels) for time in times]
    ours = stability_of(walk, SweepSettings(exact=exact)).of(labels, times)
    np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("variant", "propagator"), [("undirected", Spectrum), ("directed", PowerBasis)]
)
def test_one_decomposition_gives_the_flow_at_every_time(variant, propagator):
    walk, matrix = walk_and_matrix(80, 0, variant)
    decomposed, apart = propagator(walk), ~np.eye(80, dtype=bool)
    for time in (0.001, 0.1, 2, 30):
        flow = autocovariance(matrix, time, True) + np.outer(walk.stationary, walk.stationary)
        expected = ((flow + flow.T) / 2)[apart]
        np.testing.assert_allclose(
            decomposed.flow(time)[apart], expected, atol=1e-5 * expected.max()
        )


@pytest.mark.parametrize(("variant", "exact"), KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_the_optimiser_finds_the_best_of_all_partitions(variant, exact, seed):
    walk, matrix = walk_and_matrix(8, seed, variant)
    stability, partitions = stability_of(walk, SweepSettings(exact=exact)), all_partitions(8)
    together = partitions[:, :, None] == partitions[:, None, :]
    for time in (0.1, 0.5, 1, 3):
        quality = autocovariance(matrix, time, exact)
        optimum = optimise(stability, time, 100, seed).labels
        assert within(quality, optimum) == pytest.approx((together * quality).sum((1, 2)).max())


def test_restarts_stop_early_at_little_loss_and_are_the_first_of_the_full_set():
    stability = Stability(walk_and_matrix(1000, 1, "undirected")[0])
    counts = []
    for time in (0.03, 0.3, 3):
        whole, early = (optimise(stability, time, 100, 0, fewest) for fewest in (100, 8))
        counts.append(len(early.restarts))
        assert len(whole.restarts) == 100
        np.testing.assert_array_equal(early.restarts, whole.restarts[: counts[-1]])
        best, reached = (stability.of(each.labels, np.array([time]))[0] for each in (whole, early))
        assert reached >= best - 0.002
        assert early.mean_vi == pytest.approx(whole.mean_vi, abs=0.01)
    assert min(counts) == 8


def test_the_error_of_the_mean_variation_is_its_scatter_between_sets_of_restarts():
    stability = Stability(walk_and_matrix(300, 1, "undirected")[0])
    sets = [stability.restart(1, seeds_at(seed, 1, 16))[0] for seed in range(100)]
    means, errors = np.transpose([mean_variation(each) for each in sets])
    assert errors.mean() == pytest.approx(means.std(), rel=0.3)


def test_the_optimiser_takes_edges_in_both_directions():
    dense = np.random.default_rng(0).random((8, 8)) ** 4 * (1 - np.eye(8))
    walk = directed_walk(8, *np.nonzero(dense), dense[dense > 0])
    quality = autocovariance(transition_matrix(dense, 0.15), 0.8, False)
    optimum = optimise(Stability(walk), 0.8, 100, 0).labels
    best = max(within(quality, labels) for labels in all_partitions(8))
    assert within(quality, optimum) == pytest.approx(best)


@pytest.mark.parametrize("variant", ["undirected", "directed"])
def test_the_kernel_ranks_restarts_by_their_true_stability(variant):
    stability = stability_of(walk_and_matrix(200, 1, variant)[0], SweepSettings())
    partitions, values, _ = stability.restart(0.7, np.arange(20, dtype=np.uint64))
    true = np.array([stability.of(labels, np.array([0.7]))[0] for labels in partitions])
    assert np.ptp(true) > 1e-3
    np.testing.assert_allclose(true, 0.3 + 0.7 * values, atol=1e-12)


@pytest.mark.parametrize("variant", ["undirected", "directed"])
@settings(max_examples=15)
@given(seed=st.integers(0, 10_000), time=st.sampled_from([0.03, 0.3, 3]))
def test_a_leiden_iteration_never_lowers_stability(variant, seed, time):
    stability = stability_of(walk_and_matrix(120, seed, variant)[0], SweepSettings())
    seeds, times = np.arange(4, dtype=np.uint64), np.array([time])
    scattered = by_size(np.random.default_rng(seed).integers(9, size=120))
    starts = np.vstack([stability.restart(time, seeds[1:])[0], scattered])
    for before, after in zip(starts, stability.quality(time).leiden(starts, seeds)[0], strict=True):
        assert stability.of(after, times) >= stability.of(before, times) - 1e-12


def test_exact_restarts_on_grains_lose_little_against_restarts_on_all_nodes():
    stability = stability_of(walk_and_matrix(500, 2, "undirected")[0], SweepSettings(exact=True))
    time = np.array([20.0])
    plain, values = stability.quality(time[0]).louvain(np.arange(20, dtype=np.uint64))
    ours = stability.of(optimise(stability, time[0], 20, 0).labels, time)
    assert ours >= stability.of(plain[values.argmax()], time) - 1e-3


@pytest.fixture(scope="module")
def swept():
    walk = walk_and_matrix(300, 3, "undirected")[0]
    return walk, sweep(walk, SweepSettings(restarts=20, times_per_decade=5))


def test_the_sweep_matches_leidenalg_at_every_time(swept):
    source, target, weight = geometric_edges(300, 3)
    graph, result = igraph.Graph(300, np.c_[source, target].tolist()), swept[1]
    for time, labels, ours in zip(result.times, result.labels, result.stability, strict=True):
        options = {"weights": weight.tolist(), "resolution_parameter": 1 / time}
        kind = leidenalg.RBConfigurationVertexPartition
        rivals = [
            leidenalg.find_partition(graph, kind, seed=k, **options).membership for k in range(3)
        ]
        values = [
            1 - time + time * graph.modularity(m, weight, 1 / time) for m in (labels, *rivals)
        ]
        assert ours == pytest.approx(values[0])
        assert ours >= max(values) - 0.005


@pytest.mark.parametrize("variant", ["undirected", "directed"])
def test_a_graph_of_several_blocks_gets_its_planted_groups_in_its_own_order(variant):
    generator = np.random.default_rng(0)
    groups = generator.permutation(2 * BLOCK_NODES + 404).reshape(-1, 10)
    inside = groups[:, np.transpose(np.triu_indices(10, 1))].reshape(-1, 2)
    source, target = np.r_[inside, np.c_[groups[:-1, 0], groups[1:, 1]]].T
    weight = np.r_[np.ones(len(inside)), np.full(len(groups) - 1, 0.001)]
    walk = WALKS[variant](groups.size, source, target, weight)
    result = sweep(walk, SweepSettings(restarts=5, time_range=(0.1, 0.1)))
    planted = np.argsort(groups.ravel()) // 10
    np.testing.assert_array_equal(result.labels[0], by_size(planted))
    assert result.confidence.min() == 1
    assert result.stability == pytest.approx(Stability(walk).of(planted, result.times))


def test_variation_and_confidence_are_those_of_each_times_restarts(swept):
    walk, result = swept
    assert result.mean_vi.max() > 0.05 and result.confidence.min() < 0.7
    for row, time in enumerate(result.times):
        restarts = Stability(walk).restart(time, seeds_at(0, time, 20))[0]
        assert result.mean_vi[row] == mean_variation(restarts)[0]
        assert (result.confidence[row] == confidence(result.labels[row], restarts)).all()


def test_the_range_runs_from_half_the_nodes_down_to_two(swept):
    counts = swept[1].n_clusters
    assert counts[0] >= 140 > counts[2]
    assert counts[-1] <= 2


@pytest.mark.parametrize("changes", [{}, {"leiden_restarts": True, "restarts": 2}, {"exact": True}])
def test_threads_change_nothing(changes):
    walk = walk_and_matrix(130, 3, "undirected")[0]  # enough for exact restarts to take grains
    options = SweepSettings(**{"restarts": 10, "times_per_decade": 3} | changes)
    one, two = (sweep(walk, options, threads) for threads in (1, 2))
    for field in ("times", "labels", "stability", "mean_vi", "confidence"):
        np.testing.assert_array_equal(getattr(one, field), getattr(two, field))


def test_exact_stability_above_its_limit_is_linearised(swept):
    at_limit, above = (
        stability_of(swept[0], SweepSettings(exact=True, exact_limit=limit)) for limit in (300, 299)
    )
    assert at_limit.is_exact and not above.is_exact


def made_up_sweep(counts, mean_vi):
    labels, zeros = np.arange(400) % np.array(counts)[:, None], np.zeros(len(counts))
    return Sweep.of(
        10 ** (np.arange(len(counts)) / 20), labels, zeros, zeros + mean_vi, labels * 0.0
    )


def test_scales_are_the_steadiest_times_of_lasting_plateaus():
    counts = [200] * 5 + [60, 40] + [12] * 5 + [8, 8] + [5] * 4 + [2] * 9 + [1] * 5
    mean_vi = np.full(len(counts), 0.05)
    mean_vi[8], mean_vi[14:18] = 0.01, 0.3
    scales = choose_scales(made_up_sweep(counts, mean_vi), ScaleRule())
    assert np.flatnonzero(scales.selected).tolist() == [8, 22]
    assert np.flatnonzero(scales.recommended).tolist() == [8]


def test_a_short_plateau_only_fills_a_gap():
    counts = [90] * 3 + [20] * 3 + [15] * 3 + [7] * 3 + [5] * 6 + [1]
    selected = choose_scales(made_up_sweep(counts, 0.05), ScaleRule()).selected
    assert np.array(counts)[selected].tolist() == [20, 5]


def test_a_sweep_without_a_plateau_selects_nothing():
    scales = choose_scales(made_up_sweep([90, 60, 40, 20, 9, 5, 2], 0.01), ScaleRule())
    assert not scales.selected.any() and not scales.recommended.any()


@pytest.mark.parametrize("directed", [False, True])
def test_rewiring_keeps_degrees_and_changes_edges(directed):
    before = np.array(geometric_edges(100, 4)[:2])
    after = rewired(*before, directed, seed=1)
    old, new = (igraph.Graph(100, ends.T.tolist(), directed) for ends in (before, after))
    assert new.is_simple()
    assert (new.indegree(), new.outdegree()) == (old.indegree(), old.outdegree())
    assert len(set(old.get_edgelist()) & set(new.get_edgelist())) < old.ecount() / 4
    np.testing.assert_array_equal(after, rewired(*before, directed, seed=1))


def test_structure_is_significant_and_its_own_rewiring_is_not():
    source, target, weight = geometric_edges(150, 5)
    make_walk, options = partial(undirected_walk, 150), SweepSettings(restarts=3)
    structured, scrambled = (
        compare_with_rewired(make_walk, (*ends, weight), np.ones(1), 19, options)
        for ends in ((source, target), rewired(source, target, False, seed=9))
    )
    assert structured["p_value"][0] == 0.05
    assert structured["stability"][0] > structured["null_mean"][0] + 10 * structured["null_sd"][0]
    assert abs(scrambled["stability"][0] - scrambled["null_mean"][0]) < 3 * scrambled["null_sd"][0]
