"""Simulated counts with donors and a mock, from the table to the report."""

import json
from importlib.metadata import version

import pandas as pd
from sklearn.metrics import adjusted_rand_score

from coexscale import cluster_study, load
from studies import count_simulation


def test_the_planted_responses_come_out_with_their_sets(count_study):
    run, planted = load(count_study.outdir), count_simulation().planted
    recommended = run.modules().recommended
    truth = planted[recommended.index]
    assert adjusted_rand_score(truth[truth > 0], recommended["cluster"][truth > 0]) > 0.95
    terms = count_study.table("modules/enrichment.parquet").query("n_clusters == 6")
    for cluster, term in terms.groupby("cluster")["term"].first().items():
        assert term.endswith(f"SET0{truth[recommended['cluster'] == cluster].mode()[0]}")
    assert terms["cluster"].nunique() == 6
    assert (count_study.outdir / "report.html").stat().st_size > 0


def test_the_control_is_tested_but_not_clustered_and_no_distances_are_kept(count_study):
    tests = pd.read_csv(count_study.outdir / "genes/tests.tsv", sep="\t")
    assert list(tests) == ["gene", "test", "condition", "log2_change", "p_value", "q_value"]
    assert set(tests.query("test == 'changes'")["condition"]) == {"mock", "virus", "interferon"}
    assert not (count_study.outdir / "conditions/mock").exists()
    assert not list(count_study.outdir.rglob("distances.parquet"))


def test_the_api_gives_the_same_tests_clusters_and_modules(count_study):
    simulation, stored = count_simulation(), load(count_study.outdir)
    design = {"values": "counts", "covariates": ["donor"], "control": "mock"}
    in_memory = cluster_study(simulation.counts, simulation.samples, **design)
    for name in (
        "genes/tests",
        "modules/sweep",
        "modules/partitions",
        "conditions/virus/response/undirected/partitions",
    ):
        pd.testing.assert_frame_equal(
            *(run.table(f"{name}.parquet") for run in (in_memory, stored))
        )


def test_the_record_names_the_versions_that_made_the_tables(count_study):
    versions = json.loads((count_study.outdir / "run.json").read_text())["versions"]
    assert versions["numpy"] == version("numpy")


def test_noise_is_a_result_with_empty_tables(silent_study):
    signal = silent_study.table("genes/signal.parquet")
    assert not signal["has_signal"].any() and signal["tested"].min() > 400
    for name in ("modules.tsv", "conditions/virus/clusters.tsv"):
        assert (silent_study.outdir / name).read_text() == "gene\n"
    assert "reproducibility" in silent_study.table("modules/sweep.parquet")
    assert load(silent_study.outdir).modules().recommended is None
