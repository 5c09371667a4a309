"""A table that a run lacks, or that is damaged, is named with a way to get it."""

import re
import shutil

import pytest

from coexscale import InputError, cluster_study, load, test_genes
from coexscale.cli import main
from studies import ROOT, Study, count_simulation, write_count_study

DESIGN = {"values": "counts", "covariates": ["donor"], "control": "mock"}


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    study = write_count_study(tmp_path_factory.mktemp("analysis"))
    study.configure(preset="analysis")
    return study.make("genes.tsv")


@pytest.fixture
def copy(analysed, tmp_path):
    return Study(shutil.copytree(analysed.folder, tmp_path / "copy"))


def test_a_single_condition_comes_by_the_target_that_the_error_names(copy, capsys):
    assert not (copy.outdir / "conditions").exists()
    with pytest.raises(InputError, match=r"`virus` was not clustered alone.*single_cond") as error:
        load(copy.outdir).clustering("virus")
    for command in (["plot"], ["export", "--clusters", "3"]):
        assert main([*command, str(copy.outdir), "--condition", "virus"]) == 1
        assert str(error.value) in capsys.readouterr().err
    (target,) = re.findall(r"`coexscale run results/(\S+)`", str(error.value))
    assert target == "conditions/virus/clusters.tsv"
    assert load(copy.make(target).outdir).clustering("virus").recommended is not None
    assert [path.name for path in (copy.outdir / "conditions").iterdir()] == ["virus"]


@pytest.mark.parametrize(
    ("table", "cure"),
    [
        ("diagnostics/networks", "switch on `diagnostics`"),
        ("conditions/virus/response/undirected/significance", "`significance.rewirings`"),
        ("conditions/virus/gp/network", "Its `distances` are `response`"),
    ],
)
def test_the_setting_that_gives_a_table_is_named(analysed, table, cure):
    with pytest.raises(InputError, match=f"{table}.parquet does not exist.*{cure}"):
        load(analysed.outdir).table(f"{table}.parquet")


@pytest.mark.parametrize(
    ("version", "table", "release"),
    [(1, "genes/tests", "0.2.0"), (2, "genes/contrasts", "0.3.0"), (3, "answer/groups", "after")],
)
def test_the_release_that_gives_a_table_is_named(version, table, release):
    with pytest.raises(InputError, match=f"from coexscale 0.{version}.0.*release {release}"):
        load(ROOT / f"tests/stored/format{version}").table(f"{table}.parquet")


def test_a_deleted_table_is_among_the_targets_of_a_plain_run(copy, capsys):
    (copy.outdir / "inputs/means.parquet").unlink()
    assert main(["plot", str(copy.outdir)]) == 1
    assert "means.parquet does not exist. `coexscale run` makes it" in capsys.readouterr().err
    assert "results/inputs/means.parquet" in copy.wiring().default_targets()


@pytest.mark.parametrize("name", ["inputs/means.parquet", "answer/genes.parquet", "run.json"])
@pytest.mark.parametrize("share", [0, 0.5])
def test_a_table_that_was_cut_short_is_named(copy, capsys, monkeypatch, name, share):
    content = (copy.outdir / name).read_bytes()
    (copy.outdir / name).write_bytes(content[: int(share * len(content))])
    monkeypatch.chdir(copy.folder)
    assert main(["plot", "results", *["--exactly", "3"] * (name == "run.json")]) == 1
    said = capsys.readouterr().err
    assert f"results/{name} is damaged. Delete it" in said
    if name.endswith("parquet"):
        assert [f"coexscale: ERROR: {error}\n" for error in copy.wiring().damaged()] == [said]


def test_a_run_in_memory_says_what_to_pass():
    simulation = count_simulation()
    run = cluster_study(simulation.counts, simulation.samples, preset="analysis", **DESIGN)
    with pytest.raises(InputError, match="Pass `single_conditions=True`"):
        run.clustering("virus")
    tested = test_genes(simulation.counts, simulation.samples, **DESIGN)
    assert tested.tests.equals(run.tests) and tested.contrasts.equals(run.contrasts)
    with pytest.raises(InputError, match="stops after the tests"):
        _ = tested.answer
