from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse, stats
from sklearn.cluster import KMeans

from coexscale.across.coherence import coherence, noise_levels, shared_response
from coexscale.across.modules import module_profiles
from coexscale.distances.shapes import scaled_responses
from coexscale.evaluation.comparison import win_shares
from coexscale.evaluation.enrichment import Family, fold_terms, upper_tail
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
    profiles = Profiles.from_matrix(TIMES, values)
    annotations = {"bp": sparse.csr_array(has_term * 1.0)}
    ours = score_partitions(partitions, profiles, HyperparameterRanges(), annotations)
    cosine = np.corrcoef(values)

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


@settings(max_examples=25)  # of 20 tails each
@given(st.integers(0, 10_000), st.integers(2, 20_000))
def test_hypergeometric_tails_equal_scipys(seed, genes):
    generator = np.random.default_rng(seed)
    marked, drawn = generator.integers(1, genes + 1, (2, 20))
    overlap = generator.integers(
        np.maximum(marked + drawn - genes, 1), np.minimum(marked, drawn) + 1
    )
    expected = stats.hypergeom.sf(overlap - 1, genes, marked, drawn)
    np.testing.assert_allclose(upper_tail(overlap, genes, marked, drawn), expected, 1e-9, 1e-280)


def test_enrichment_equals_scipys_over_the_annotated_genes_of_the_background():
    generator = np.random.default_rng(1)
    labels = np.r_[by_size(generator.integers(6, size=200)), np.full(100, -1)]
    has_term = generator.random((300, 40)) < np.where(labels[:, None] == np.arange(40), 0.6, 0.03)
    background = np.arange(300) < 270
    family = Family(sparse.csr_array(has_term * 1.0), background, (7, 100))
    ours, counted = family.enriched(labels, 0.5), background & has_term.any(axis=1)
    tested = has_term[counted][:, has_term[counted].sum(axis=0) >= 7]
    assert tested.shape[0] < 270 and tested.shape[1] < 40
    for cluster in range(6):
        members, rows = tested[labels[counted] == cluster], ours["cluster"] == cluster
        p = stats.hypergeom.sf(
            members.sum(axis=0) - 1, len(tested), tested.sum(axis=0), len(members)
        )
        q = stats.false_discovery_control(p)
        assert ours["term"][rows][0] == cluster
        np.testing.assert_allclose(ours["p_value"][rows], np.sort(p[q <= 0.5]))
        np.testing.assert_allclose(ours["q_value"][rows], np.sort(q[q <= 0.5]))
        fold = members.mean(axis=0) / tested.mean(axis=0)
        assert ours["fold_enrichment"][rows][0] == pytest.approx(fold[p.argmin()])


def test_random_clusters_are_rich_in_nothing():
    generator = np.random.default_rng(4)
    has_term = sparse.csr_array((generator.random((2000, 300)) < 0.03) * 1.0)
    family = Family(has_term, np.ones(2000, bool), (5, 500))
    enriched = family.enriched(generator.integers(40, size=2000), 0.05)
    assert len(set(enriched["cluster"])) <= 4


def test_nearly_equal_terms_fold_under_the_best_of_them():
    hits = np.array([[1] * 9 + [0] * 3, [0] * 8 + [1] * 4, [1] * 8 + [0] * 4, [1] * 3 + [0] * 9])
    assert fold_terms(sparse.csr_array(hits * 1.0), list("abcd")).tolist() == [0, 1, 0, 3]
    names = ["a", "mitochondrial translation", "c", "Mitochondrial Translation"]
    assert fold_terms(sparse.csr_array(hits * 1.0), names).tolist() == [0, 1, 0, 1]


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
    shared = shared_response(scaled_responses(values, 0.5), labels)
    np.testing.assert_allclose(shared, [1, 0, 0, 0], atol=0.01)
    curves = module_profiles(profiles, labels)
    np.testing.assert_allclose(curves["sd"][curves["cluster"] == 2], noise.std(axis=0, ddof=1))


@pytest.mark.parametrize("count", [4, 30])
def test_clusters_of_noise_have_no_coherence(count):
    noise = np.random.default_rng(3).normal(size=(3000, 5))
    changes = noise - noise[:, :1]
    points = scaled_responses(changes, 0.5)
    shared = shared_response(points, KMeans(count, n_init=1, random_state=0).fit_predict(points))
    assert shared.mean() > 0.4
    assert abs(coherence(shared, noise_levels([changes], count, 0.5, 0)[0]).mean()) < 0.1
