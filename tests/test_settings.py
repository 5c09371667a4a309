"""Settings as Python hands them over."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from coexscale.errors import InputError
from coexscale.inputs.annotations.given_sets import split_gene_sets
from coexscale.settings import complete_settings

REQUIRED = {"samples": "samples.tsv", "outdir": "results"}


@pytest.mark.parametrize(
    ("given", "plain"),
    [
        ({"clusters": np.int64(4), "seed": np.array(1)}, {"clusters": 4, "seed": 1}),
        ({"diagnostics": np.False_}, {"diagnostics": False}),
        ({"values": np.str_("counts")}, {"values": "counts"}),
        ({"filter": {"max_q": np.float32(0.25)}}, {"filter": {"max_q": 0.25}}),
        ({"gp": {"noise": (np.float64(0.5), np.uint8(2))}}, {"gp": {"noise": [0.5, 2]}}),
        ({"gp": {"noise": {10, 9.5}}}, {"gp": {"noise": [9.5, 10]}}),
        ({"covariates": pd.Index(["donor", "batch"])}, {"covariates": ["donor", "batch"]}),
        ({"groups": {"g": {"b", 10, "a", 9}}}, {"groups": {"g": [9, 10, "a", "b"]}}),
        ({"control": {np.int64(1): np.str_("mock")}}, {"control": {1: "mock"}}),
        ({"outdir": Path("out")}, {"outdir": "out"}),
        ({"archive": {"url": (Path("a.zip"),)}}, {"archive": {"url": ["a.zip"]}}),
        (
            {"groups": {np.str_("a"): np.array([7, 5]), "b": pd.Series(["x"], dtype="category")}},
            {"groups": {"a": [7, 5], "b": ["x"]}},
        ),
        ({"groups": {"a": {"y": 1, "x": 2}.keys()}}, {"groups": {"a": ["x", "y"]}}),
    ],
)
def test_values_of_numpy_pandas_and_pathlib_become_plain(given, plain):
    settings, expected = (complete_settings(REQUIRED | config) for config in (given, plain))
    assert repr(settings) == repr(expected)
    assert json.dumps(settings) == json.dumps(expected)


@pytest.mark.parametrize("clusters", [np.float64(2.5), np.True_, np.array([1, 2]), pd.DataFrame()])
def test_a_wrong_value_is_refused_in_any_type(clusters):
    with pytest.raises(InputError, match="`clusters`"):
        complete_settings(REQUIRED | {"clusters": clusters})


def test_the_callers_config_stays_as_it_is():
    config = REQUIRED | {"variants": ["directed", "undirected"], "filter": {"genes": 10}}
    before = repr(config)
    complete_settings(config)
    assert repr(config) == before


def test_gene_sets_are_files_lists_or_collections_of_lists():
    assert split_gene_sets(Path("a.gmt")) == ({"sets": "a.gmt"}, {})
    files, given = split_gene_sets(
        {"file": {"path": Path("a.gmt")}, "list": np.array([1.0, np.nan]), "many": {"x": ("g",)}}
    )
    assert files == {"file": {"path": "a.gmt"}}
    assert given == {"": {"list": ("list", {"1"})}, "many": {"x": ("x", {"g"})}}
    with pytest.raises(InputError, match="`x` in `gene_sets` is no list"):
        split_gene_sets({"many": {"x": "g"}})


def test_what_the_snakefile_imports_needs_no_heavy_package():
    code = (
        "import sys, coexscale.inputs.annotations.fetching as fetching, coexscale.settings as s\n"
        "s.complete_settings({'samples': 's', 'outdir': 'o', 'covariates': ('a',)})\n"
        "print(sorted(sys.modules.keys() & {'numpy', 'pandas', 'pyarrow', 'requests'}))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
