"""The config, the shipped files and the command's defaults."""

import re

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from snakemake import cli

from coexscale import InputError
from coexscale.cli import snakemake_command
from coexscale.orchestration.resources import planned_genes
from coexscale.pipeline.clusters.search import search_settings
from coexscale.results.tables import read_columns
from coexscale.settings import complete_settings
from coexscale.simulate import simulate, write_example
from studies import ROOT, write_study

MINIMAL = {"samples": "samples.tsv", "outdir": "results"}


def test_two_keys_make_a_complete_config():
    settings = complete_settings(MINIMAL)
    assert settings["network"]["gamma"] == 0.5 and settings["sweep"]["restarts"] == 100
    assert settings["ontology"] is None and settings["networks"] == {}


def test_numbers_given_as_text_are_numbers():
    given = {"sweep": {"restarts": "10", "time_range": ["1e-2", "5"]}, "network": {"gamma": "0.3"}}
    settings = complete_settings(MINIMAL | given)
    assert settings["sweep"]["time_range"] == [0.01, 5] and settings["network"]["gamma"] == 0.3
    assert repr(settings["sweep"]["restarts"]) == "10"


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"gamma": 1}, "unknown key `gamma`. Did you mean `network.gamma`?"),
        ({"sweep": {"restart": 5}}, "Did you mean `sweep.restarts`?"),
        ({"distances": ["euclid"]}, "`distances.0`: 'euclid' is not one of"),
        ({"seed": "many"}, "is not of type 'integer'"),
        ({"variants": ["directed"]}, "must include `undirected`"),
        ({"ontology": "go.obo"}, "Give both or neither"),
        ({"gp": {"noise": [1, 0.1]}}, "Put the lower bound first"),
        ({"stability": "exact", "optimiser": "leiden"}, "cannot express"),
    ],
)
def test_a_bad_config_names_the_file_the_key_and_the_fix(config, message):
    with pytest.raises(InputError, match=f"^my.yaml: .*{re.escape(message)}"):
        complete_settings(MINIMAL | config, "my.yaml")


def test_a_users_study_inherits_nothing_from_the_example(tmp_path):
    study = write_study(tmp_path, simulate(3, 0).tables)
    assert "sweep_interactions" not in study.planned()
    study.configure(sample="typo.tsv", seed=-1)
    output = study.run("-n", succeeds=False)
    assert "2 problems" in output and "Traceback" not in output


def test_another_workflow_can_use_this_one_as_a_module(tmp_path):
    settings = {"distances": ["cosine"], "variants": ["undirected"], "diagnostics": False}
    study = write_study(tmp_path, {"heat": simulate(3, 0).tables["heat"]}, **settings)
    (tmp_path / "Snakefile").write_text(
        f'module coexscale:\n    snakefile: "{ROOT}/workflow/Snakefile"\n    config: config\n\n'
        "use rule * from coexscale as coexscale_*\n"
    )
    study.run("results/inputs/means.parquet", root=tmp_path)
    assert len(study.table("inputs/means.parquet")) == 36


@pytest.mark.parametrize(
    ("sweep", "fewest", "most"),
    [({}, 8, 100), ({"restarts": 100}, 100, 100), ({"restarts": 3}, 3, 3)],
)
def test_a_number_of_restarts_that_is_set_is_not_cut_short(sweep, fewest, most):
    search = search_settings(complete_settings(MINIMAL | {"sweep": sweep}))
    assert (search.fewest_restarts, search.restarts) == (fewest, most)


def test_jobs_are_sized_by_the_gene_list_however_its_path_is_typed(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "genes.txt").write_text("".join(f"g{k}\n" for k in range(9000)))
    for typed in ("~/genes.txt", f"file://{tmp_path}/genes.txt", {"path": "~/genes.txt"}):
        assert planned_genes(complete_settings(MINIMAL | {"gene_list": typed}), 1) == 9000


def test_the_shipped_example_is_what_the_generator_makes(tmp_path):
    write_example(tmp_path)
    shipped = {path.name: path.read_text() for path in (ROOT / "resources/example").iterdir()}
    assert shipped == {path.name: path.read_text() for path in tmp_path.iterdir()}


def test_a_table_from_a_later_format_is_refused(tmp_path):
    pq.write_table(pa.table({"gene": ["a"]}, metadata={"coexscale_format": "99"}), tmp_path / "t")
    with pytest.raises(InputError, match="Upgrade coexscale"):
        read_columns(tmp_path / "t")


def test_the_command_fills_in_what_was_left_out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert snakemake_command(["-n"], False)[-3:] == [
        "--cores=all",
        f"--configfile={ROOT}/config/config.yaml",
        "-n",
    ]
    assert (tmp_path / "resources/example/samples.tsv").is_file()
    (tmp_path / "config.yaml").touch()
    assert snakemake_command(["-c2", "x"], False)[4:] == ["--configfile=config.yaml", "-c2", "x"]
    words = snakemake_command(["--configfile", "config.yaml", "--profile", "slurm"], False)[4:]
    assert words == ["--configfile", "config.yaml", f"--profile={ROOT}/profiles/slurm"]


@pytest.mark.parametrize("target", ["results/genes.tsv", "results/run.json", "all_tables"])
@pytest.mark.parametrize(
    "flags", ["--configfile a.yaml", "--configfiles a.yaml b.yml", "--configfile a.yaml -C seed=1"]
)
def test_a_target_may_follow_the_config(flags, target, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.yaml", "b.yml"):
        (tmp_path / name).write_text("seed: 2")
    options = cli.parse_args(snakemake_command([*flags.split(), target], False)[3:])[1]
    assert list(options.targets) == [target] and len(options.configfile) == 1 + ("b." in flags)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, " does not exist"),
        ("a: 1\n b: [", ", line 2 is no valid"),
        ("words", " is no config"),
    ],
)
def test_a_config_that_cannot_be_read_is_named(text, message, tmp_path):
    if text:
        (tmp_path / "a.yaml").write_text(text)
    with pytest.raises(InputError, match=f"a.yaml{message}"):
        snakemake_command(["--configfile", str(tmp_path / "a.yaml")], False)
