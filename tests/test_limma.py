"""The tests of genes against limma-voom's on a simulated study, as stored by stored/limma/make.R.

Both use median-of-ratios size factors, but each filters the genes and finds the factors by itself.
"""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from coexscale import cluster_study
from studies import ROOT

# The bounds of the comparison on published studies, in workflow/test_count_study.py.
LEAST_CORRELATION, LEAST_JACCARD = 0.95, 0.85


def stored(name):
    return pd.read_csv(ROOT / f"tests/stored/limma/{name}.tsv", sep="\t", index_col=0)


F_TESTS, CHANGES, P_VALUES = map(stored, ("f_tests", "contrast_log2_changes", "contrast_p_values"))


@pytest.fixture(scope="module")
def run():
    return cluster_study(
        stored("counts"),
        stored("samples"),
        values="counts",
        covariates=["donor"],
        control="mock",
        sample_weights=False,  # plain voom weights no sample down
        filter={"method": "test", "genes": 3},  # the tests are wanted, not the clusters
    )


@pytest.fixture(scope="module")
def f_tests(run):
    table = run.table("genes/tests.parquet").set_index("gene")
    return {
        f"{test}_{condition}": rows
        for (test, condition), rows in table.groupby(["test", "condition"])
    }


@pytest.fixture(scope="module")
def contrasts(run):
    table = run.table("genes/contrasts.parquet").set_index("gene")
    return {
        f"{condition}_{minutes / 60:g}_{against}": rows
        for (condition, minutes, against), rows in table.groupby(["condition", "time", "against"])
    }


def jaccard(first, second):
    return len(set(first) & set(second)) / len(set(first) | set(second))


def discoveries(p_values):
    return p_values.index[stats.false_discovery_control(p_values) < 0.05]


def test_every_test_and_contrast_is_compared(f_tests, contrasts):
    assert set(f_tests) == set(F_TESTS) and set(contrasts) == set(CHANGES) == set(P_VALUES)


@pytest.mark.parametrize("name", F_TESTS)
def test_p_values_and_discoveries_of_the_f_tests_are_limmas(name, f_tests):
    rows, expected = f_tests[name], F_TESTS[name]
    assert jaccard(rows.index, expected.index) >= LEAST_JACCARD
    assert rows["p_value"].corr(expected, method="spearman") >= LEAST_CORRELATION
    assert jaccard(rows.index[rows["q_value"] < 0.05], discoveries(expected)) >= LEAST_JACCARD


@pytest.mark.parametrize("name", CHANGES)
def test_log_fold_changes_and_p_values_of_the_contrasts_are_limmas(name, contrasts):
    changes, expected = contrasts[name]["log2_change"].align(CHANGES[name], join="inner")
    assert changes.corr(expected) >= LEAST_CORRELATION
    # A correlation alone would let logarithms to another base pass.
    assert np.polyfit(expected, changes, 1)[0] == pytest.approx(1, abs=1 - LEAST_CORRELATION)
    assert contrasts[name]["p_value"].corr(P_VALUES[name], method="spearman") >= LEAST_CORRELATION
