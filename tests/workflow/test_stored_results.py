"""Results of earlier releases. Each format folder in tests/stored is a frozen simulated run."""

import pandas as pd
import pytest

from coexscale import Run, load, plot
from coexscale.cli import main
from coexscale.results.schemas import FORMAT_VERSION
from coexscale.text.reasons import reason
from studies import ROOT


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_every_format_opens_whole(version):
    run = load(ROOT / f"tests/stored/format{version}")
    for path in run.outdir.rglob("*.parquet"):
        stored = pd.read_parquet(path)
        opened = run.table(str(path.relative_to(run.outdir)))
        pd.testing.assert_frame_equal(opened[stored.columns], stored)
    for name, clustering in (
        ("conditions/heat/clusters", run.clustering("heat")),
        ("modules", run.modules()),
    ):
        written = pd.read_csv(run.outdir / f"{name}.tsv", sep="\t", index_col="gene")
        assert written.shape[1] > 0
        assert clustering.clusters.to_numpy().tolist() == written.to_numpy().tolist()


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_every_format_exports(version, tmp_path):
    folder, file = ROOT / f"tests/stored/format{version}", tmp_path / "a.tsv"
    assert main(["export", str(folder), "--modules", "--clusters", "3", "--output", str(file)]) == 0
    wanted = load(folder).modules().nearest(3)["cluster"]
    assert pd.read_csv(file, sep="\t")["cluster"].tolist() == wanted.tolist()


@pytest.mark.parametrize("version", range(2, FORMAT_VERSION + 1))
def test_every_format_with_fitted_means_has_an_answer_and_draws_it(version):
    run = Run(ROOT / f"tests/stored/format{version}")
    stored = run.clustering("heat").recommended["cluster"]
    assert run.answer.genes.set_index("gene")["cluster"][stored.index].tolist() == stored.tolist()
    assert len(plot(run).axes) == 3 + stored.max() and "are recommended" in reason(run.answer.facts)
    assert len(plot(run.outdir, exactly=4).axes) == 3 + 4
