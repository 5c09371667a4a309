"""The rules that read the inputs: each can be named alone, and bad input costs no result."""

import shutil

import pytest

from coexscale import load
from studies import Study, write_count_study


@pytest.fixture
def finished(silent_study, tmp_path):
    return Study(shutil.copytree(silent_study.folder, tmp_path / "copy"))


def test_a_run_until_the_tests_does_their_work_and_no_more(tmp_path):
    planned = write_count_study(tmp_path).planned("--until", "test_genes")
    assert planned.keys() == {"check_inputs", "read_expression", "test_genes"}


def test_a_table_that_fails_its_check_leaves_the_last_results_whole(finished):
    before = {path: path.read_bytes() for path in finished.outdir.rglob("*.parquet")}
    finished.configure(values="ct")
    assert "values" in finished.run("--forcerun", "check_inputs", succeeds=False)
    assert before == {path: path.read_bytes() for path in finished.outdir.rglob("*.parquet")}
    assert len(load(finished.outdir).answer.genes) > 0
