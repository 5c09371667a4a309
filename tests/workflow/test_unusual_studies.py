"""Studies at the edge of what the protocol can take."""

import numpy as np
import pandas as pd
import pytest

from coexscale import InputError, cluster, load
from coexscale.pipeline.job import Job
from coexscale.running import run_job
from coexscale.text.notes import warning_lines
from independent import smooth_values
from studies import write_study


def frame(values, times):
    return pd.DataFrame(values, columns=times).add_prefix("g", axis=0)


def test_one_short_condition_with_twins_and_no_robust_scale(tmp_path):
    values = np.repeat(smooth_values(np.random.default_rng(0), 10, [5, 15, 30]), 3, axis=0)
    settings = {"scales": {"min_plateau": 99}, "limits": {"bhc_genes": 10}, "distances": ["gp"]}
    study = write_study(
        tmp_path / "a b's {study}", {"../heat shock": frame(values, [5, 15, 30])}, **settings
    )
    assert "`limits.bhc_genes` is 10" in repr(load(study.make().outdir))
    job = Job(study.outdir, *study.plan().tasks("tabulate_clusters"))
    run_job(job)
    assert "it has no selected clustering" in warning_lines(job.notes)[0]
    table = pd.read_csv(study.outdir / "conditions/heat_shock/clusters.tsv", sep="\t")
    assert table.shape == (30, 1)
    assert not (study.outdir / "partition_space").exists()
    twins = load(study.outdir).clustering("../heat shock").nearest(3)["cluster"][["g0", "g1", "g2"]]
    assert twins.nunique() == 1


def test_exact_stability_nvi_and_genes_that_are_flat_in_one_condition(tmp_path):
    generator, times = np.random.default_rng(1), [5, 15, 30, 60, 90]
    tables = {name: frame(smooth_values(generator, 60, times), times) for name in ("a", "b")}
    tables["b"].iloc[:4] = 0.0
    study = write_study(
        tmp_path,
        tables,
        distances=["cosine"],
        stability="exact",
        partition_space={"measure": "nvi"},
        network={"graph": {"cosine": "knn"}},
    )
    study.make(*study.plan().tables(with_diagnostics=True))
    for variant in ("undirected", "directed"):
        clusters = load(study.outdir).clustering("b", variant=variant).nearest(5)["cluster"]
        assert set(clusters.index[clusters == clusters.max()]) == {"g0", "g1", "g2", "g3"}
    assert len(study.table("partition_space/cosine/edges.parquet")) > 0


@pytest.mark.filterwarnings("ignore:No signal was shown")
@pytest.mark.parametrize("distance", ["cosine", "gp", "response"])
@pytest.mark.parametrize("genes", [3, 4, 9])
def test_a_handful_of_genes(distance, genes):
    times = [0, 1, 2, 4]
    clustering = cluster(
        frame(smooth_values(np.random.default_rng(2), genes, times), times), times, distance
    )
    assert len(clustering.nearest(2)) == genes
    assert np.isfinite(clustering.scales["stability"]).all()


def test_the_leiden_optimiser_agrees_on_clear_clusters():
    times, generator = [1, 2, 3, 4, 5], np.random.default_rng(3)
    values = np.repeat(np.eye(5)[:3] * 4, 20, axis=0) + generator.normal(0, 0.1, (60, 5))
    quick = {"restarts": 3, "times_per_decade": 4}
    clusterings = [
        cluster(frame(values, times), times, optimiser=name, sweep=quick)
        for name in ("leiden", "louvain")
    ]
    pd.testing.assert_frame_equal(clusterings[0].clusters[["k3"]], clusterings[1].clusters[["k3"]])


def test_cluster_names_a_setting_that_it_does_not_take():
    with pytest.raises(InputError, match="takes no `gamma`"):
        cluster(pd.DataFrame(), gamma=1)
