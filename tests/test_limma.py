"""The tests of genes against limma-voom's, on a simulated study and on two published ones.

stored/limma/make.R stores the simulated study and its tests.
Both use median-of-ratios size factors, but each filters the genes and finds the factors by itself.
"""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from coexscale import cluster_study
from studies import ROOT, reference_data

LEAST_JACCARD = 0.85
SETTINGS = {
    "values": "counts",
    "sample_weights": False,  # plain voom weights no sample down
    # The tests are wanted, not the clusters or the diagnostics.
    "filter": {"method": "test", "genes": 3},
    "preset": "answer",
}


def stored(name):
    return pd.read_csv(ROOT / f"tests/stored/limma/{name}.tsv", sep="\t", index_col=0)


F_TESTS, CHANGES, P_VALUES = map(stored, ("f_tests", "contrast_log2_changes", "contrast_p_values"))


@pytest.fixture(scope="module")
def run():
    design = {"covariates": ["donor"], "control": "mock"}
    return cluster_study(stored("counts"), stored("samples"), **design, **SETTINGS)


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


def assert_like_limma(rows, expected, most_fold):
    """The p- and q-values are limma's: on the whole to 5%, and nine in ten within `most_fold`.

    The whole is off by 1.4% at most for p-values. A small value may be off by a power.
    """
    assert jaccard(rows.index, expected.index) >= LEAST_JACCARD
    rows, p_values = rows.align(expected, join="inner", axis=0)
    q_values = stats.false_discovery_control(p_values)
    for ours, limmas in ((rows["p_value"], p_values), (rows["q_value"], q_values)):
        assert np.median(ours / limmas) == pytest.approx(1, abs=0.05)
        assert np.quantile(abs(np.log(ours / limmas))[limmas > 1e-3], 0.9) < np.log(most_fold)
        if (is_small := limmas <= 1e-3).sum() >= 10:
            powers = np.log(ours[is_small]) / np.log(limmas[is_small])
            assert np.median(powers) == pytest.approx(1, abs=0.025)
    if (is_discovered := q_values < 0.05).any():
        ours = rows.index[rows["q_value"] < 0.05]
        assert jaccard(ours, rows.index[is_discovered]) >= LEAST_JACCARD


def test_every_test_and_contrast_is_compared(f_tests, contrasts):
    assert set(f_tests) == set(F_TESTS) and set(contrasts) == set(CHANGES) == set(P_VALUES)


@pytest.mark.parametrize("name", F_TESTS)
def test_the_f_tests_are_limmas(name, f_tests):
    # Under weights limma's F test is approximate, unlike its t test.
    assert_like_limma(f_tests[name], F_TESTS[name], most_fold=1.3)


@pytest.mark.parametrize("name", CHANGES)
def test_the_contrasts_are_limmas(name, contrasts):
    assert_like_limma(contrasts[name], P_VALUES[name], most_fold=1.1)
    rows, changes = contrasts[name].align(CHANGES[name], join="inner", axis=0)
    assert np.quantile(abs(rows["log2_change"] - changes), 0.99) < 0.02
    # A middling p-value gives its t value, almost whatever the degrees of freedom.
    p_values = P_VALUES[name][rows.index].loc[lambda p: p.between(0.05, 0.5)]
    errors = abs(changes[p_values.index]) / stats.t.isf(p_values / 2, 25)
    assert (rows["standard_error"] / errors).median() == pytest.approx(1, abs=0.03)


@pytest.mark.filterwarnings("ignore:.*`sample_weights` is off")
@pytest.mark.parametrize(
    ("name", "most_fold"), [("human_esc_endoderm", 1.8), ("mouse_liver_circadian", 1.4)]
)
def test_the_f_tests_of_published_studies_are_limmas(name, most_fold):
    limma = pd.read_csv(reference_data(f"reference/tests_{name}.tsv.gz"), sep="\t", index_col=0)
    folder = reference_data(f"studies/{name}")
    samples = pd.read_csv(folder / "samples.tsv", sep="\t")
    counts = pd.read_csv(folder / "expression.tsv.gz", sep="\t", index_col=0)[samples["column"]]
    covariates = ["batch"] * ("batch" in samples)
    run = cluster_study(counts.groupby(level=0).sum(), samples, covariates=covariates, **SETTINGS)
    tests = run.table("genes/tests.parquet").query("test == 'changes'").set_index("gene")
    for condition in set(samples["condition"]):
        rows = tests[tests["condition"] == condition]
        assert_like_limma(rows, limma[f"limma_changes_{condition}"], most_fold)
