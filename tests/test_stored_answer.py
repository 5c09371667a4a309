"""What the answer says of simulated studies whose truth is known, through the API."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_rand_score, pairwise_distances_argmin

from coexscale import InputError, cluster_study
from coexscale.pipeline.answer.choice import Chooser
from coexscale.profiles import sum_by_label

HOURS = np.array([0, 1, 2, 4, 8, 12, 18, 24])
STEPS = np.arange(len(HOURS))


def experiment(truth, replicates=4, noise=0.3, seed=0):
    values = 10 + truth.repeat(replicates, axis=1)
    values += np.random.default_rng(seed).normal(0, noise, values.shape)
    genes = [f"g{gene:04d}" for gene in range(len(truth))]
    frame = pd.DataFrame(values, genes).add_prefix("s")
    times = [f"{hour} h" for hour in HOURS.repeat(replicates)]
    return frame, pd.DataFrame({"condition": "a", "time": times}, frame.columns)


def clustered(frame, samples=None, **settings):
    return cluster_study(
        frame, samples, values="log_intensity", single_conditions=False, **settings
    )


def waves(peaks, heights=2.0):
    return heights * np.exp(-((STEPS - np.asarray(peaks)[:, None]) ** 2) / 2)


@pytest.fixture(scope="module")
def continuum():
    generator = np.random.default_rng(1)
    return waves(generator.uniform(1, 7, 600), generator.uniform(0.8, 2.5, (600, 1)))


@pytest.fixture(scope="module")
def run(continuum):
    return clustered(*experiment(continuum), preset="answer")


def test_clusters_of_the_preset_answer_follow_time_and_those_of_full_their_size(run, continuum):
    genes = run.answer.genes.query("cluster > 0")
    peaks = genes.filter(like="a_").groupby(genes["cluster"]).mean().to_numpy().argmax(axis=1)
    assert peaks[0] < peaks[-1] and (np.diff(peaks) >= -1).all()
    by_size = clustered(*experiment(continuum)).answer.genes.query("cluster > 0")
    assert by_size.groupby("cluster").size().is_monotonic_decreasing
    both = genes.merge(by_size, on="gene")
    assert adjusted_rand_score(both["cluster_x"], both["cluster_y"]) == 1


def test_leading_genes_change_most_surely_and_stay(run):
    genes = run.answer.genes.query("cluster > 0").merge(run.table("genes/overall.parquet"))
    genes["score"] = genes["log2_change"] * -np.log10(genes["q_value"]) * genes["membership"]
    listed = run.answer.clusters.set_index("cluster")["leading_genes"]
    for cluster, members in genes.sort_values("lead").groupby("cluster"):
        assert members["score"].round(6).is_monotonic_decreasing
        assert members["lead"].tolist() == list(range(1, len(members) + 1))
        assert listed[str(cluster)] == ", ".join(members["gene"][:10])


def test_every_count_is_met_exactly(run):
    chooser = Chooser(run)
    assert set(range(2, 31)) - set(chooser.sweep.n_clusters)
    for count in range(1, 31):
        assert set(chooser.choose(exactly=count).labels) == set(range(count))
    with pytest.raises(InputError, match="cannot be made"):
        chooser.choose(exactly=10_000)


def test_a_cut_that_would_not_come_back_is_made_and_says_so(continuum):
    run = clustered(*experiment(continuum), clusters=60)
    clusters = run.answer.clusters.query("parent == ''")
    assert len(clusters) == 60 and clusters["reproducibility"].median() < 0.5
    assert "This clustering would not come back" in repr(run) and "* This cluster" in repr(run)


@pytest.mark.parametrize("count", [6, 20])
def test_a_clusters_reproducibility_is_that_of_two_independent_halves(run, continuum, count):
    answer, subject = run.answer_with(exactly=count), Chooser(run).subject
    labels = answer.genes.set_index("gene")["cluster"][subject.genes].to_numpy() - 1
    points = subject.to_points(subject.estimates.means)
    centres = sum_by_label(points, labels) / np.bincount(labels)[:, None]

    def members(seed):
        half = experiment(continuum, replicates=2, seed=seed)[0].loc[subject.genes].to_numpy()
        means = half.reshape(len(half), -1, 2).mean(axis=2)
        return np.eye(count)[pairwise_distances_argmin(subject.to_points(means), centres)]

    first, second = (
        np.vstack([members(seed) for seed in seeds]) for seeds in (range(1, 11), range(11, 21))
    )
    chance = first.mean(axis=0) * second.mean(axis=0)
    real = ((first * second).mean(axis=0) - chance) / ((first + second).mean(axis=0) / 2 - chance)
    reported = answer.clusters.query("parent == ''")["reproducibility"]
    assert np.ptp(real) > 0.1 and abs(reported - real).mean() < 0.1


@pytest.mark.parametrize("seed", range(3))
def test_groups_of_one_shape_and_size_have_no_subclusters(seed):
    truth = waves(np.repeat([1.5, 4, 7], [500, 200, 100]))
    answer = clustered(*experiment(truth, seed=seed)).answer
    assert len(answer.clusters) == 3 and set(answer.genes["subcluster"]) == {""}


@pytest.mark.filterwarnings("ignore:.*(No signal|by rank)")
@pytest.mark.parametrize("count", [None, 1, 4])
def test_noise_has_no_subclusters_even_if_it_is_cut(count):
    run = clustered(*experiment(np.zeros((800, len(HOURS)))), filter={"genes": 600}, clusters=count)
    assert len(run.answer.clusters) == (count or 0)


@pytest.mark.parametrize("seed", range(3))
def test_planted_groups_inside_a_cluster_are_its_subclusters_and_stay_whole(seed):
    planted = np.repeat(np.arange(4), [40, 60, 120, 300])
    truth = waves(np.array([1.5, 2.5, 3.5, 7])[planted])
    sets = {f"set {k}": [f"g{gene:04d}" for gene in np.flatnonzero(planted == k)] for k in range(3)}
    settings = {"clusters": 1, "preset": "answer", "gene_sets": sets}
    answer = clustered(*experiment(truth, seed=seed), **settings).answer
    subclusters = answer.genes.sort_values("gene")["subcluster"]
    assert (subclusters == np.array(["1a", "1b", "1c", ""])[planted]).mean() > 0.98
    assert answer.clusters.query("parent == '1'")["top_term"].tolist() == list(sets)


def test_a_term_of_two_collections_is_listed_once(continuum, tmp_path):
    early = [f"g{gene:04d}" for gene in np.flatnonzero(continuum.argmax(axis=1) < 2)]
    others = [f"g{gene:04d}" for gene in range(200, 600)]
    (file := tmp_path / "a.gmt").write_text(
        "\n".join(["\t".join(["early", "", *early]), "\t".join(["rest", "", *others])])
    )
    sets = {"a": file, "b": {"Early": early[5:], "rest": others}}
    terms = clustered(*experiment(continuum), gene_sets=sets).answer.enrichment
    assert set(terms[terms["name"].str.lower() == "early"].groupby("cluster").size()) == {1}


def test_an_anndata_in_any_order_gives_the_same_answer(run, continuum):
    frame, samples = experiment(continuum)
    frame = frame.sample(frac=1, random_state=0).sample(frac=1, axis=1, random_state=0)
    symbols = pd.DataFrame({"gene_name": frame.index.str.upper()}, frame.index)
    obs = samples.loc[frame.columns].astype("category")
    data = SimpleNamespace(X=sparse.csr_array(frame.T.to_numpy()), obs=obs, var=symbols)
    answer = clustered(data, preset="answer").answer
    pd.testing.assert_frame_equal(
        answer.genes.assign(symbol=answer.genes["symbol"].str.lower()), run.answer.genes
    )
    leading = answer.clusters["leading_genes"]
    assert leading.str.isupper().all()
    pd.testing.assert_frame_equal(
        answer.clusters.assign(leading_genes=leading.str.lower()), run.answer.clusters
    )


def test_a_run_shows_its_summary_in_a_notebook(run):
    assert run.answer.clusters["pattern"][0] in repr(run) and "q &lt; 0.05" in run._repr_html_()


@pytest.mark.parametrize("seed", range(3))
def test_two_small_groups_are_not_cut_into_a_continuum(seed):
    truth = np.repeat(waves([2, 6]), 25, axis=0)
    answer = clustered(*experiment(truth, noise=0.15, seed=seed)).answer
    assert answer.clusters["genes"].tolist() == [25, 25]
