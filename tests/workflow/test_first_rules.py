"""The rules that read the inputs: each can be named alone, and bad input costs no result."""

import shutil

import pytest

from coexscale import load
from studies import Study, write_count_study


@pytest.fixture
def finished(silent_study, tmp_path):
    return Study(shutil.copytree(silent_study.folder, tmp_path / "copy"))


@pytest.mark.parametrize(
    ("rule", "before"), [("check_inputs", []), ("test_genes", ["check_inputs", "read_expression"])]
)
def test_a_run_until_a_rule_does_its_work_and_no_more(rule, before, tmp_path):
    assert write_count_study(tmp_path).planned("--until", rule).keys() == {*before, rule}


def test_a_table_that_fails_its_check_leaves_the_last_results_whole(finished):
    before = {path: path.read_bytes() for path in finished.outdir.rglob("*.parquet")}
    assert not list(finished.outdir.rglob(".new-*"))
    finished.configure(values="ct")
    assert "values" in finished.run(succeeds=False)
    assert before == {path: path.read_bytes() for path in finished.outdir.rglob("*.parquet")}
    assert len(load(finished.outdir).answer.genes) > 0
    assert {"check_inputs", "select_genes"} <= finished.planned().keys()
