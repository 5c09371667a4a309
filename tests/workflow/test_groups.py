"""Clusters, subclusters and the user's own genes as groups, and the one table of notes."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from coexscale import cluster_study, load
from coexscale.cli import main
from coexscale.notes import Note
from coexscale.simulate import MINUTES, simulate
from coexscale.text.notes import sentence
from studies import count_simulation, write_study


def test_groups_tsv_has_every_cluster_and_the_users_genes(count_study):
    groups = pd.read_csv(count_study.outdir / "groups.tsv", sep="\t", dtype=str)
    genes = load(count_study.outdir).answer.genes.query("cluster > 0").set_index("gene")
    assert list(groups) == ["group", "kind", "gene", "symbol"]
    by_kind = {
        kind: rows.set_index("gene")["group"].to_dict() for kind, rows in groups.groupby("kind")
    }
    assert by_kind["cluster"] == genes["cluster"].astype(str).to_dict()
    assert by_kind.get("subcluster", {}) == genes.query("subcluster != ''")["subcluster"].to_dict()
    listed = set(count_study.config["groups"]["mine"]) & set(
        count_study.table("inputs/means.parquet")["gene"]
    )
    assert by_kind["own"] == dict.fromkeys(listed, "mine") and listed - set(genes.index)
    assert f"mine ({len(listed)} genes)" in repr(load(count_study.outdir))


@pytest.mark.parametrize("background", ["tested", "clustered"])
def test_a_group_of_your_own_gets_its_curves_and_its_terms_among_all_genes(background):
    study = count_simulation()
    drifting, level = (list(study.planted.index[study.planted == k]) for k in (-1, 0))
    answer = cluster_study(
        study.counts,
        study.samples,
        values="counts",
        preset="analysis",
        control="mock",
        enrichment={"background": background},
        gene_sets={"drift": drifting[:40] + level[:20]},
        groups={"=mine": np.array(drifting[20:]), "random": level[100:160]},
    ).answer
    genes = answer.genes.set_index("gene")
    mine = genes.index.isin(drifting[20:])
    in_set = genes.index.isin(drifting[:40] + level[:20])
    (term,) = answer.enrichment.query("cluster in ['=mine', 'random']").itertuples()
    expected = stats.hypergeom.sf((mine & in_set).sum() - 1, len(genes), in_set.sum(), mine.sum())
    assert term.cluster == "=mine" and term.p_value == pytest.approx(expected, rel=1e-6, abs=0)
    curve = answer.curves.query("cluster == '=mine' and condition == 'mock'")
    profiles = genes[mine].filter(like="mock_")
    np.testing.assert_allclose(curve["mean"], profiles.mean(), atol=1e-3)
    np.testing.assert_allclose(curve["high"], profiles.quantile(0.75), atol=1e-3)


def test_one_ranked_condition_has_one_answer(tmp_path):
    tables = simulate(12, 30, minutes={"heat": MINUTES["heat"]}).tables
    study = write_study(tmp_path, tables, distances=["cosine"], variants=["undirected"])
    run = load(study.make("genes.tsv").outdir)
    answer = run.answer.genes.query("cluster > 0").set_index("gene")["cluster"]
    assert answer.to_dict() == run.modules().recommended["cluster"].to_dict()
    words = ["--modules", "--clusters", str(answer.max()), "--output", str(tmp_path / "a.tsv")]
    assert main(["export", str(study.outdir), *words]) == 0
    exported = pd.read_csv(tmp_path / "a.tsv", sep="\t", index_col="gene")["cluster"]
    assert exported.to_dict() == answer.to_dict()


def test_every_note_is_a_code_with_facts_and_every_warning_is_in_the_summary(
    study, count_study, silent_study
):
    for run in (load(each.outdir) for each in (study, count_study, silent_study)):
        for row in run.notes.itertuples():
            assert row.code.isidentifier()
            assert sentence(Note(row.level, row.code, json.loads(row.facts))) == row.message
            assert row.level != "warning" or row.message in repr(run)
    assert "no_replicates" in set(load(study.outdir).notes["code"])
    assert load(silent_study.outdir).notes.query("code == 'signal'")["level"].tolist() == [
        "warning"
    ]
