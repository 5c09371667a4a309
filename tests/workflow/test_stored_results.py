"""Results of earlier releases. Each folder in tests/stored is a simulated run and never changes."""

import pandas as pd
import pytest

from coexscale import load
from coexscale.results.schemas import FORMAT_VERSION
from studies import ROOT


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_every_format_opens_whole(version):
    run = load(ROOT / f"tests/stored/format{version}")
    for path in run.outdir.rglob("*.parquet"):
        stored = pd.read_parquet(path)
        opened = run.table(str(path.relative_to(run.outdir)))
        pd.testing.assert_frame_equal(opened[stored.columns], stored)
    for name, found in (
        ("conditions/heat/clusters", run.clustering("heat")),
        ("modules", run.modules()),
    ):
        written = pd.read_csv(run.outdir / f"{name}.tsv", sep="\t", index_col="gene")
        assert written.shape[1] > 0
        assert found.clusters.to_numpy().tolist() == written.to_numpy().tolist()
