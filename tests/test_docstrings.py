"""Every public name has an example, and the examples hold."""

import doctest
import inspect
from functools import cached_property

import pandas as pd
import pytest

import coexscale
from coexscale.orchestration.settings import project_root
from coexscale.results.answer import Answer
from coexscale.simulate import MINUTES, simulate
from studies import ROOT

PUBLIC = {name: getattr(coexscale, name) for name in coexscale.__all__} | {
    "project_root": project_root,
    "Answer": Answer,
    **{
        name: vars(coexscale.Run)[name]
        for name in ("record", "table", "clustering", "modules", "answer")
    },
    **{
        name: vars(coexscale.Clustering)[name]
        for name in ("clusters", "recommended", "reason", "nearest")
    },
}


@pytest.fixture(scope="module")
def names(tmp_path_factory):
    """What the examples take as given."""
    tables = simulate(12, 0, minutes={name: MINUTES[name] for name in ("heat", "osmotic")}).tables
    rows = [(name, f"{name}_{time}", time) for name, table in tables.items() for time in table]
    samples = pd.DataFrame(rows, columns=["condition", "column", "time"])
    expression = pd.concat(tables.values(), axis=1).set_axis(samples["column"], axis=1)
    return {
        "coexscale": coexscale,
        "project_root": project_root,
        "frame": tables["heat"],
        "expression": expression,
        "samples": samples,
        "run": coexscale.cluster_study(expression, samples, sweep={"restarts": 10}),
        "folder": tmp_path_factory.mktemp("examples"),
        "outdir": ROOT / "tests/stored/format1",
    }


@pytest.mark.parametrize("name", PUBLIC)
def test_example(name, names):
    found = PUBLIC[name]
    text = inspect.getdoc(found.func if isinstance(found, cached_property) else found)
    example = doctest.DocTestParser().get_doctest(text, dict(names), name, None, None)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed
