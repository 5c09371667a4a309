from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.sparse.csgraph import minimum_spanning_tree
from sklearn.metrics import adjusted_mutual_info_score, mutual_info_score

from coexscale.across.partition_space import PartitionSpace
from coexscale.stability.agreement import adjusted_mutual_information, normalised_variation
from coexscale.stability.information import by_size, confidence, mean_variation
from coexscale.stability.scales import Sweep
from coexscale.stability.sweep import SweepSettings

RULE = {"measure": "ami", "gamma": 0.0022, "max_clusters": 500, "coarse_clusters": 50}


def ami(first, second):
    return adjusted_mutual_info_score(first, second, average_method="max")


@st.composite
def partitions(draw):
    generator, size = np.random.default_rng(draw(st.integers(0, 10_000))), draw(st.integers(5, 300))
    counts = draw(st.lists(st.integers(1, size - 1), min_size=2, max_size=4))
    return np.array([by_size((generator.random(size) ** 2 * k).astype(int)) for k in counts])


@settings(max_examples=20)
@given(partitions())
def test_ami_equals_scikit_learn(labels):
    ours = adjusted_mutual_information(labels)
    for i, j in combinations(range(len(labels)), 2):
        assert ours[[i, j], [j, i]] == pytest.approx(ami(labels[i], labels[j]), abs=1e-10)
    np.testing.assert_array_equal(adjusted_mutual_information(labels, threads=2), ours)
    assert adjusted_mutual_information(labels, skip=1)[1:] == pytest.approx(ours[1:])


@pytest.mark.parametrize(("threads", "skip"), [(1, 0), (2, 0), (2, 140)])
def test_ami_of_hundreds_of_partitions_equals_scikit_learn(threads, skip):
    generator = np.random.default_rng(0)
    position = generator.random(150)
    noisy = (abs(position + generator.normal(0, 0.03, 150)) for _ in range(300))
    labels = np.array([by_size((x**2 * generator.integers(2, 60)).astype(int)) for x in noisy])
    ours = adjusted_mutual_information(labels, threads, skip)
    for i, j in zip(
        generator.integers(skip, 300, 60), generator.integers(300, size=60), strict=True
    ):
        assert ours[[i, j], [j, i]] == pytest.approx(ami(labels[i], labels[j]), abs=1e-10)


@settings(max_examples=20)
@given(partitions())
def test_variation_follows_from_mutual_information(labels):
    entropy, variations = [stats.entropy(np.bincount(row)) for row in labels], []
    for i, j in combinations(range(len(labels)), 2):
        shared = mutual_info_score(labels[i], labels[j])
        variations.append(entropy[i] + entropy[j] - 2 * shared)
        expected = variations[-1] / max(variations[-1] + shared, 1e-9)
        assert normalised_variation(labels)[i, j] == pytest.approx(expected, abs=1e-6)
    assert mean_variation(labels)[0] == pytest.approx(np.mean(variations) / np.log(labels.shape[1]))


def test_confidence_is_the_share_of_restarts_with_most_of_the_cluster():
    restarts = np.array([[0, 0, 0, 1, 1], [1, 1, 0, 0, 0], [0, 0, 0, 0, 0], [2, 2, 1, 0, 0]])
    assert confidence(np.array([0, 0, 0, 1, 1]), restarts).tolist() == [1, 1, 0.5, 1, 1]


def noisy_sweep(positions, generator, counts=(1, 2, 3, 3, 6, 9, 70)):
    noisy = (
        np.clip(positions + generator.normal(0, 0.02, len(positions)), 0, 0.999) for _ in counts
    )
    labels = np.array([by_size((x * k).astype(int)) for x, k in zip(noisy, counts, strict=True)])
    times = np.arange(1.0, len(counts) + 1)
    return Sweep.of(times, labels, times * 0, generator.random(len(counts)), labels * 0.0)


@pytest.fixture(scope="module")
def sweeps():
    generator = np.random.default_rng(0)
    first, second = generator.random((2, 400))
    sources = {"a1": first, "a2": first, "b1": second, "b2": second, "network": second}
    return {name: noisy_sweep(positions, generator) for name, positions in sources.items()}


@pytest.mark.parametrize("measure", ["ami", "nvi"])
def test_partition_space_links_and_groups_alike_conditions(sweeps, measure):
    conditions = {name: sweep for name, sweep in sweeps.items() if name != "network"}
    space = PartitionSpace(conditions, RULE | {"measure": measure})
    assert space.n_clusters.min() == 2
    assert (space.condition[space.edges.source] != space.condition[space.edges.target]).all()
    for source, target, ours in zip(space.edges.source, space.edges.target, space.ami, strict=True):
        ends = (
            sweeps[space.condition[k]].labels[int(space.markov_time[k]) - 1]
            for k in (source, target)
        )
        assert ours == pytest.approx(ami(*ends))
    joint = space.nodes()["joint"]
    kept = list(zip(space.condition[joint], space.n_clusters[joint], strict=True))
    assert 0 < len(kept) == len(set(kept)) and space.n_clusters[joint].max() <= 50
    nodes, groups = space.grouped(SweepSettings(restarts=5, time_range=(1, 1)))
    families = {(g, space.condition[k][0]) for k, g in zip(nodes, groups.labels[0], strict=True)}
    assert len(families) == groups.n_clusters[0]


def test_a_network_attaches_by_the_spanning_tree_of_the_enlarged_matrix(sweeps):
    space = PartitionSpace({name: sweeps[name] for name in ("a1", "b1")}, RULE)
    links = space.attach(sweeps["network"], np.arange(300), np.arange(300))
    nodes = [(name, row) for name in ("a1", "b1", "network") for row in sweeps[name].labels[1:]]
    distances = np.zeros((18, 18))
    for (i, (first, a)), (j, (second, b)) in product(enumerate(nodes), repeat=2):
        common = 300 if second == "network" else 400
        distances[i, j] = 1 - ami(a[:common], b[:common]) if first < second else 0
    tree = minimum_spanning_tree(distances).tocoo()
    expected = {
        (min(i, j), max(i, j) - 10) for i, j in zip(*tree.coords, strict=True) if max(i, j) >= 12
    }
    assert set(zip(links["node"], links["markov_time"], strict=True)) == expected
