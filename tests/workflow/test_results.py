"""What a finished run holds."""

import hashlib
import json

import igraph
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from sklearn.metrics import adjusted_mutual_info_score

from coexscale import InputError, cluster, load
from coexscale.cli import main
from coexscale.reproduction.table import reproduction_table
from coexscale.results.schemas import FORMAT_VERSION
from studies import ODD_CONDITION, ODD_GENES, awkward_simulation


def read_tsv(path):
    table = pd.read_csv(path, sep="\t", dtype={"gene": str})
    return table.assign(gene=table["gene"].str.removeprefix("'")).set_index("gene")


def best_recovery(table, prefix, planted):
    columns = table.filter(regex=f"^{prefix}_k")
    return max(adjusted_mutual_info_score(columns[name], planted[table.index]) for name in columns)


def test_every_table_is_stamped_with_its_format(study):
    stamps = {
        pq.read_schema(p).metadata[b"coexscale_format"] for p in study.outdir.rglob("*.parquet")
    }
    assert stamps == {str(FORMAT_VERSION).encode()}


def test_the_filter_leaves_out_the_flat_genes_and_says_so(study):
    fine = awkward_simulation().fine
    assert set(study.table("genes/selected.parquet")["gene"]) == set(fine.index[fine > 0])
    left_out = study.table("genes/left_out.parquet")
    assert set(left_out["gene"]) == set(fine.index[fine == 0])
    assert left_out["reason"].str.startswith("filter").all()


@pytest.mark.parametrize("distance", ["cosine", "gp", "response"])
@pytest.mark.parametrize("condition", ["heat", "osmotic"])
def test_planted_clusters_are_selected_at_both_scales(study, condition, distance):
    planted = awkward_simulation()
    table = read_tsv(study.outdir / "conditions" / condition / "clusters.tsv")
    assert best_recovery(table, distance, planted.fine) > 0.9
    assert best_recovery(table, distance, planted.coarse[condition]) > 0.9


def test_modules_are_the_planted_clusters_and_hold_together(study):
    assert (
        best_recovery(read_tsv(study.outdir / "modules.tsv"), "modules", awkward_simulation().fine)
        > 0.99
    )
    overview = pd.read_csv(study.outdir / "modules/overview.tsv", sep="\t").query(
        "scale == 'modules_k12'"
    )
    assert overview["holds_in"].str.endswith("heat; osmotic").all()
    assert overview["top_terms"].str.contains("simulated").mean() > 0.8


def test_conditions_with_the_same_groups_meet_in_partition_space(study):
    nodes = study.table("partition_space/cosine/nodes.parquet").set_index("node")
    edges = study.table("partition_space/cosine/edges.parquet").query("ami > 0.99")
    coarse = edges[edges["source"].map(nodes["n_clusters"]) == 3]
    assert set(nodes["condition"][[*coarse["source"], *coarse["target"]]]) == {
        "heat",
        ODD_CONDITION,
    }
    assert study.table("partition_space/cosine/network_link_counts.parquet")["links"].sum() > 0


def test_the_optional_tables_are_filled(study):
    folder = "conditions/heat/cosine/undirected"
    tested, sweep = (study.table(f"{folder}/{name}.parquet") for name in ("significance", "sweep"))
    assert list(tested["markov_time"]) == list(sweep.query("selected")["markov_time"])
    assert (tested["stability"] > tested["null_mean"]).all()
    shares = study.table("comparisons/win_shares.parquet")
    assert set(shares["first"]) >= {"bhc", "kmeans", "ward", "cosine", "gp_directed"}
    assert (shares["first_share"] + shares["second_share"]).between(0, 1 + 1e-9).all()
    assert set(study.table("diagnostics/gene_sets.parquet")["gene_set"]) == {"first"}


def test_ids_stay_as_typed_and_formulas_stay_text(study):
    folder = study.outdir / "conditions/heat"
    assert set(ODD_GENES) <= set(study.table("genes/selected.parquet")["gene"])
    assert set(ODD_GENES) <= set(igraph.read(folder / "gp/network.graphml").vs["name"])
    assert "'=SUM(1,2)\t" in (folder / "clusters.tsv").read_text()
    for path in (*study.outdir.rglob("*.tsv"), *study.outdir.rglob("*.gmt")):
        cells = path.read_text().replace("\n", "\t").split("\t")
        assert not [cell for cell in cells if cell.lstrip('"').startswith("=")], path


def test_the_exports_hold_the_same_clusters(study):
    folder = study.outdir / "conditions/heat"
    wide, tidy = read_tsv(folder / "clusters.tsv"), read_tsv(folder / "members.tsv")
    pd.testing.assert_frame_equal(
        tidy.pivot(columns="scale", values="cluster").loc[wide.index, wide.columns],
        wide,
        check_names=False,
    )
    name, _, *genes = (folder / "clusters.gmt").read_text().splitlines()[0].split("\t")
    assert name == f"{wide.columns[0]}_cluster1"
    assert {gene.removeprefix("'") for gene in genes} == set(wide.index[wide.iloc[:, 0] == 1])
    scales = pd.read_csv(folder / "scales.tsv", sep="\t")
    assert list(scales["scale"]) == list(wide.columns) and scales["recommended"].sum() == 1


def test_the_run_is_recorded(study):
    record = json.loads((study.outdir / "run.json").read_text())
    assert record["versions"]["numpy"] == np.__version__
    assert record["seed"] == 0 and record["config"]["network"]["gamma"] == 0.5
    assert (
        record["input_sha256"]["0.tsv"]
        == hashlib.sha256((study.folder / "0.tsv").read_bytes()).hexdigest()
    )


@pytest.mark.parametrize("distance", ["gp", "response"])
def test_a_data_frame_clusters_as_in_the_workflow(study, distance):
    stored = load(study.outdir).clustering(ODD_CONDITION, distance)
    frame = awkward_simulation().tables[ODD_CONDITION].loc[stored.genes[::-1]]
    from_api = cluster(
        frame, frame.columns, distance, sweep={"restarts": 8, "times_per_decade": 10}
    )
    pd.testing.assert_frame_equal(from_api.clusters, stored.clusters)
    pd.testing.assert_frame_equal(from_api.recommended, stored.recommended)


def test_export_writes_the_nearest_partition(study, tmp_path, capsys):
    arguments = ["export", str(study.outdir), "--clusters", "12"]
    assert (
        main([*arguments, "--condition", ODD_CONDITION, "--output", str(tmp_path / "k.tsv")]) == 0
    )
    table = read_tsv(tmp_path / "k.tsv")
    assert table["cluster"].nunique() == 12 and table["confidence"].between(0, 1).all()
    assert main([*arguments, "--modules"]) == 0
    assert capsys.readouterr().out.startswith("gene\tcluster\tconfidence\tmembership\n")
    assert main([*arguments, "--condition", "cold"]) == 1
    assert "no condition `cold`. Choose from" in capsys.readouterr().err


def test_the_reproduction_table_refuses_another_study(study):
    with pytest.raises(InputError, match="not the paper's study"):
        reproduction_table(load(study.outdir))
