"""What programs written against a release may rely on. The list of names is only ever added to."""

import inspect
import json
import re
from functools import reduce
from importlib import import_module

import pyarrow.parquet as pq
import pytest
import yaml

import coexscale
from coexscale import cli
from coexscale.orchestration.settings import project_root
from coexscale.settings import config_schema, setting_names
from studies import ROOT

RELEASES = yaml.safe_load((ROOT / "tests/stored/released_names.yaml").read_text(encoding="utf-8"))
for_each_release = pytest.mark.parametrize("names", RELEASES.values(), ids=RELEASES.keys())


def released(kind):
    return {name for names in RELEASES.values() for name in names[kind].split()}


def flags_of(command, capsys):
    with pytest.raises(SystemExit):
        cli.main([command, "--help"])
    return set(re.findall(r"(?<![\w-])--\w[\w-]*", capsys.readouterr().out))


def headings(path):
    if path.suffix == ".parquet":
        return pq.read_schema(path).names
    return path.read_text(encoding="utf-8").partition("\n")[0].split("\t")


def test_the_version_is_the_same_everywhere(count_study, capsys):
    version = coexscale.__version__
    with pytest.raises(SystemExit):
        cli.main(["--version"])
    assert capsys.readouterr().out == f"coexscale {version}\n"
    record = json.loads((count_study.outdir / "run.json").read_text(encoding="utf-8"))
    assert record["versions"]["coexscale"] == version
    assert f"coexscale {version} " in (count_study.outdir / "methods.txt").read_text("utf-8")
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == version
    changelog = (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    assert re.findall(r"^## (\d.*)", changelog, re.M) == list(reversed(RELEASES))
    assert list(RELEASES)[-1] == version


@for_each_release
def test_python_names(names):
    run = coexscale.load(ROOT / "tests/stored/format3")
    examples = {"Run": run, "Clustering": run.modules(), "Answer": run.answer}
    for name, parameters in names["python"].items():
        first, *rest = name.split(".")
        member = reduce(getattr, rest, examples[first]) if rest else getattr(coexscale, first)
        if parameters is not None:
            wanted, taken = parameters.split(), list(inspect.signature(member).parameters)
            assert ("settings" in wanted) <= ("settings" in taken), name
            by_place = [parameter for parameter in wanted if parameter != "settings"]
            assert taken[: len(by_place)] == by_place, name


def test_the_paths_that_the_manual_of_a_release_gave():
    for path in ("api.cluster_study", "results.run.Run", "results.clustering.Clustering"):
        module, _, name = path.rpartition(".")
        assert getattr(import_module(f"coexscale.{module}"), name) is getattr(coexscale, name)


def test_errors_and_the_projects_root():
    assert issubclass(coexscale.InputError, ValueError)
    assert project_root() == ROOT


def test_config_keys():
    assert released("keys") <= set(setting_names(config_schema()))


@for_each_release
def test_flags(names, capsys):
    for command, flags in names["flags"].items():
        assert set(flags.split()) <= flags_of(command, capsys)


@for_each_release
def test_paths_and_columns(names, study, count_study):
    for name, columns in names["paths"].items():
        paths = [each.outdir / name for each in (study, count_study)]
        assert any(path.is_file() for path in paths), name
        for path in (path for path in paths if columns and path.is_file()):
            # `*` stands for the columns that are named after a study's conditions and times.
            pattern = r"\t".join(".*" if c == "*" else re.escape(c) for c in columns.split())
            assert re.match(rf"{pattern}(\t|$)", "\t".join(headings(path))), name
