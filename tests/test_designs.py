"""Studies with replicates, donors and controls, through the API."""

import warnings

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from coexscale import InputError, cluster, cluster_study
from coexscale.simulate import simulate_counts

COUNTS = {"values": "counts", "covariates": ["donor"], "control": "mock"}
QUICK = {"preset": "answer", "time_model": "points"}  # without the diagnostics
FEW = QUICK | {"filter": {"method": "test", "genes": 3}}  # where no clusters are wanted


@pytest.fixture(scope="module")
def study():
    return simulate_counts(cluster_size=30, drifting=60, level=500)


@pytest.fixture(scope="module")
def run(study):
    return cluster_study(study.counts, study.samples, **COUNTS)


def planted(n_clusters, size, noise, replicates=3, times=(0, 2, 6, 12, 24, 48), seed=0):
    generator = np.random.default_rng(seed)
    truth = np.arange(n_clusters * size) % n_clusters
    shapes = np.linalg.qr(generator.normal(size=(max(n_clusters, len(times)), len(times))))[0][
        :n_clusters
    ]
    shapes -= shapes.mean(axis=1, keepdims=True)
    shapes *= 4 / np.linalg.norm(shapes, axis=1, keepdims=True)
    values = np.repeat(shapes[truth], replicates, axis=1)
    values += generator.normal(10, 1, (len(truth), 1)) + generator.normal(0, noise, values.shape)
    frame = pd.DataFrame(values, [f"g{k:04}" for k in range(len(truth))]).add_prefix("s")
    design = {
        "condition": "c",
        "time": np.repeat(times, replicates),
        "donor": np.tile(range(replicates), len(times)),
    }
    return frame, pd.DataFrame(design, frame.columns), truth


def test_the_planted_responses_are_the_modules_and_drift_is_not_clustered(study, run):
    recommended = run.modules().recommended
    truth = study.planted[recommended.index]
    assert (truth > 0).sum() >= 175 and (truth <= 0).mean() < 0.1
    assert adjusted_rand_score(truth[truth > 0], recommended["cluster"][truth > 0]) > 0.95
    assert recommended.attrs["reproducibility"] > 0.9 and recommended["membership"].mean() > 0.9
    assert run.conditions == ["interferon", "virus"]
    with pytest.raises(InputError, match="`mock` is the control"):
        run.clustering("mock")


def test_a_gene_that_responds_elsewhere_is_no_change_and_no_cluster_here(study, run):
    recommended = run.clustering("virus").recommended
    elsewhere = study.planted[recommended.index] == 6
    assert (recommended["cluster"][elsewhere] == 0).mean() > 0.85
    assert recommended.attrs["n_clusters"] == recommended["cluster"].max()
    here = study.planted[recommended.index].between(1, 5)
    assert (
        adjusted_rand_score(study.planted[recommended.index][here], recommended["cluster"][here])
        == 1
    )
    status = run.table("genes/status.parquet").query("condition == 'virus'").set_index("gene")
    assert ((status["status"] == "no change") == (recommended["cluster"] == 0)).all()


def test_results_do_not_depend_on_order_threads_or_the_donors_names(study, run):
    samples = study.samples.sample(frac=1, random_state=0).replace({"D1": "D9"})
    counts = study.counts.sample(frac=1, random_state=0).sample(frac=1, axis=1, random_state=0)
    again = cluster_study(counts, samples, threads=2, **COUNTS)
    pd.testing.assert_frame_equal(
        again.table("genes/tests.parquet"), run.table("genes/tests.parquet")
    )
    pd.testing.assert_series_equal(
        again.modules().recommended["cluster"], run.modules().recommended["cluster"]
    )


def test_filter_genes_keeps_the_strongest(study, run):
    fewer = cluster_study(
        study.counts, study.samples, filter={"method": "test", "genes": 50}, **COUNTS, **QUICK
    )
    strongest = run.table("genes/overall.parquet").nsmallest(50, "p_value")["gene"]
    assert set(fewer.modules().genes) == set(strongest)


def test_uneven_designs(study):
    samples = study.samples.query("condition != 'mock'")
    samples = samples.query("condition == 'virus' or (donor == 'D1' and time != '2 h')")
    samples = samples[~samples["column"].isin(["virus_8h_D1", "virus_8h_D2", "virus_1h_D3"])]
    counts, lost = study.counts.astype(float), study.planted.index[study.planted == 2][:5]
    counts.loc[lost, counts.columns.str.startswith("interferon")] = np.nan
    run = cluster_study(counts, samples, values="counts", covariates=["donor"], **QUICK)
    tests = run.table("genes/tests.parquet")
    assert set(zip(tests["test"], tests["condition"], strict=True)) == {
        ("changes", "virus"),
        ("changes", "interferon"),
        ("differs", "interferon"),
    }
    assert (run.clustering("virus").recommended["cluster"][lost] > 0).all()
    status = run.table("genes/status.parquet").set_index(["condition", "gene"])["status"]
    assert set(status["interferon"][lost]) == {"not measured"}


def test_donors_who_drop_out_do_not_bend_the_profiles():
    frame, samples, truth = planted(4, 15, 0.15, replicates=4)
    frame += np.random.default_rng(1).normal(0, 2, (len(frame), 4))[:, samples["donor"]]
    samples = samples.query("donor < 2 or time < 6")
    run = cluster_study(
        frame,
        samples,
        values="log_intensity",
        covariates=["donor"],
        distances=["response", "cosine", "gp"],
        sweep={"times_per_decade": 6},
    )
    for distance in run.distances:
        assert adjusted_rand_score(truth, run.clustering("c", distance).nearest(4)["cluster"]) == 1


@pytest.mark.parametrize(
    ("n_clusters", "size", "replicates"), [(3, 200, 1), (4, 150, 3), (40, 30, 1), (40, 30, 3)]
)
@pytest.mark.filterwarnings("ignore:.*fits a smooth curve")
def test_clear_clusters_are_recommended_at_their_count(n_clusters, size, replicates):
    frame, samples, truth = planted(n_clusters, size, 0.15, replicates, times=range(10))
    run = cluster_study(frame, samples, values="log_intensity", **QUICK)
    for clustering in (run.modules(), run.clustering("c")):
        assert adjusted_rand_score(truth, clustering.recommended["cluster"]) > 0.99
        assert clustering.recommended["membership"].isna().all() == (replicates == 1)


def test_two_clear_groups_are_not_cut_into_three():
    frame, samples, truth = planted(2, 30, 0.15)
    recommended = cluster_study(frame, samples, values="log_intensity").modules().recommended
    assert adjusted_rand_score(truth, recommended["cluster"]) == 1


@pytest.mark.filterwarnings("ignore:These conditions differ no more")
def test_noise_gives_no_clusters_and_says_so():
    noise = simulate_counts(cluster_size=0, drifting=0, level=2000)
    with pytest.warns(UserWarning, match=r"No signal.* 0 of [\d,]+ tested genes"):
        run = cluster_study(noise.counts, noise.samples, **COUNTS, **QUICK)
    assert run.modules().recommended is None and run.clustering("virus").clusters.empty
    with pytest.raises(InputError, match="no clusters"):
        run.modules().nearest(5)


@pytest.mark.filterwarnings("ignore:These conditions differ no more")
def test_noise_forced_in_by_a_gene_list_does_not_reproduce(tmp_path):
    noise = simulate_counts(cluster_size=0, drifting=0, level=800)
    (tmp_path / "genes.txt").write_text("\n".join(noise.counts.index))
    samples = noise.samples.query("condition != 'interferon'")
    with pytest.warns(UserWarning, match="No signal was shown"):
        run = cluster_study(
            noise.counts, samples, gene_list=str(tmp_path / "genes.txt"), **COUNTS, **QUICK
        )
    for clustering in (run.modules(), run.clustering("virus")):
        assert len(clustering.genes) > 790 and clustering.recommended is None
        assert clustering.scales["reproducibility"].max() < 0.2


def test_unreplicated_noise_gets_no_recommended_scale():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(80, 6))).add_prefix("g", axis=0)
    with pytest.warns(UserWarning, match="No signal was shown.*Without replicates"):
        clustering = cluster(frame, [0, 2, 6, 24, 48, 96])
    assert clustering.recommended is None and "no signal" in clustering.reason


@pytest.mark.parametrize(
    ("change", "settings", "message"),
    [
        (None, {"control": "mok"}, "`control` in the config is `mok`.*Did you mean `mock`"),
        (None, {"reference": "wt"}, "`reference` in the config is `wt`"),
        (None, {"covariates": ["donr"]}, "names `donr`.*Did you mean `donor`"),
        (
            lambda s: s.query("column.str.startswith('mock_8h') == False"),
            {},
            "`mock` has no sample at 8 h",
        ),
        (
            lambda s: s.assign(day=s["time"]),
            {"covariates": ["day"]},
            "`day` is confounded with time",
        ),
        (lambda s: s.assign(tube=s["column"]), {"covariates": ["tube"]}, "leaves no replicates"),
        (
            lambda s: s.assign(donor=s["donor"].mask(s.index == 4)),
            {},
            "nothing under the covariate `donor` on line 5",
        ),
        (
            lambda s: s.query("donor == 'D1'"),
            {"covariates": [], "filter": {"method": "test"}},
            "Use `rank`",
        ),
    ],
)
def test_a_design_that_cannot_work_is_explained(study, change, settings, message):
    with pytest.raises(InputError, match=message):
        cluster_study(
            study.counts, change(study.samples) if change else study.samples, **COUNTS | settings
        )


def test_a_late_baseline_and_a_partly_confounded_batch_get_warnings(study):
    samples = study.samples.query("condition == 'mock' or (condition == 'virus' and time != '0 h')")
    samples = samples.assign(batch=samples["donor"].where(samples["time"] != "24 h", "late"))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        cluster_study(study.counts, samples, values="counts", covariates=["batch"], **FEW)
    warned = " ".join(str(warning.message) for warning in caught)
    assert "virus: its changes are measured from 1 h, but those of `mock` from 0 h" in warned
    assert "`batch` is partly confounded with time" in warned


def test_one_tested_condition_has_the_network_of_the_answer_unless_response_is_set():
    frame, samples, _ = planted(4, 15, 0.15)
    once, twice = (
        cluster_study(frame, samples, values="log_intensity", **settings)
        for settings in ({}, {"response": {"amplitude": 0.4}})
    )
    for run, is_shared in ((once, True), (twice, False)):
        per_condition, modules = (
            run.table("response/network.parquet", "c"),
            run.table("modules/network.parquet"),
        )
        assert per_condition.round(9).equals(modules.round(9)) == is_shared
    pd.testing.assert_frame_equal(*(run.table("modules/network.parquet") for run in (once, twice)))
