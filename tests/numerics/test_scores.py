from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse, stats

from coexscale.across.modules import coherence, module_profiles
from coexscale.evaluation.comparison import win_shares
from coexscale.evaluation.enrichment import enriched_terms, upper_tail
from coexscale.evaluation.scores import SCORES, score_partitions
from coexscale.gp.model import HyperparameterRanges, fit, leave_one_out
from coexscale.profiles import Profiles
from coexscale.stability.information import by_size
from independent import smooth_values

TIMES = np.array([0, 5, 15, 30, 60.0])


def test_scores_equal_sums_over_pairs_of_genes():
    generator = np.random.default_rng(0)
    values, has_term = smooth_values(generator, 30, TIMES), generator.random((30, 12)) < 0.3
    partitions = np.array([by_size(generator.integers(k, size=30)) for k in (2, 7, 20, 25)])
    profiles, annotations = (
        Profiles.from_matrix(TIMES, values),
        {"bp": sparse.csr_array(has_term * 1.0)},
    )
    ours, cosine = (
        score_partitions(partitions, profiles, HyperparameterRanges(), annotations),
        np.corrcoef(values),
    )

    def inside(matrix, members):
        return np.mean([matrix[pair] for pair in combinations(np.flatnonzero(members), 2)] or [0])

    for row, labels in enumerate(partitions):
        clusters, pooled = [labels == k for k in set(labels)], profiles.z_scored().pooled(labels)
        expected = {
            "homogeneity": np.mean([inside(cosine, c) for c in clusters]),
            "separation": np.mean([cosine[np.ix_(c, ~c)].mean() for c in clusters]),
            "goto_bp": sum(c.mean() * inside(has_term * 1 @ has_term.T, c) for c in clusters),
            "loocv": leave_one_out(pooled, fit(pooled, HyperparameterRanges())).mean(),
        }
        assert {name: ours[name][row] for name in expected} == pytest.approx(expected, rel=1e-5)
    assert np.isnan(ours["goto_mf"]).all()


@given(st.integers(0, 10_000), st.integers(2, 20_000))
def test_hypergeometric_tails_equal_scipys(seed, genes):
    generator = np.random.default_rng(seed)
    marked, drawn = generator.integers(1, genes + 1, (2, 20))
    overlap = generator.integers(
        np.maximum(marked + drawn - genes, 1), np.minimum(marked, drawn) + 1
    )
    expected = stats.hypergeom.sf(overlap - 1, genes, marked, drawn)
    np.testing.assert_allclose(upper_tail(overlap, genes, marked, drawn), expected, 1e-9, 1e-280)


def test_enrichment_equals_scipys_tests_and_correction():
    generator = np.random.default_rng(1)
    labels = by_size(generator.integers(6, size=200))
    has_term = generator.random((200, 40)) < np.where(labels[:, None] == np.arange(40), 0.6, 0.03)
    ours, tested = (
        enriched_terms(labels, sparse.csr_array(has_term * 1.0), 0.5),
        has_term.sum(0) >= 2,
    )
    for cluster in range(6):
        own, rows = has_term[labels == cluster][:, tested], ours["cluster"] == cluster
        p = stats.hypergeom.sf(own.sum(axis=0) - 1, 200, has_term.sum(axis=0)[tested], len(own))
        q = stats.false_discovery_control(p)
        assert ours["term"][rows][0] == cluster
        np.testing.assert_allclose(ours["p_value"][rows], np.sort(p[q <= 0.5]))
        np.testing.assert_allclose(ours["q_value"][rows], np.sort(q[q <= 0.5]))


def test_win_shares_interpolate_over_the_common_counts():
    def curve(counts, values):
        return {"n_clusters": np.array(counts), **dict.fromkeys(SCORES, np.array(values, float))}

    methods = {"flat": curve([1, 20], [4, 4]), "rising": curve([2, 11], [2, 11])}
    rows = {row["score"]: row for row in win_shares([methods], [("flat", "rising"), ("flat", "x")])}
    keys = ("first_share", "second_share", "difference")
    assert [rows["loocv"][key] for key in keys] == pytest.approx([0.2, 0.7, 2.5])
    assert [rows["separation"][key] for key in keys] == pytest.approx([0.7, 0.2, -2.5])


def test_a_module_is_coherent_where_its_genes_respond_alike():
    noise = np.random.default_rng(2).normal(size=(200, 5))
    values = np.vstack([np.tile(TIMES, (3, 1)), noise, np.zeros((2, 5)), TIMES])
    profiles, labels = Profiles.from_matrix(TIMES, values), np.repeat(range(4), [3, 200, 2, 1])
    np.testing.assert_allclose(coherence(profiles, labels, 0.5), [1, 0, 0, 0], atol=0.01)
    curves = module_profiles(profiles, labels)
    np.testing.assert_allclose(curves["sd"][curves["cluster"] == 2], noise.std(axis=0, ddof=1))
