"""`check_inputs` and `test_genes` are parts of `read_expression`, but can be named as rules."""

import shutil

import pytest

from studies import Study, write_count_study

ALIASES = ("check_inputs", "test_genes")


@pytest.fixture
def finished(silent_study, tmp_path):
    return Study(shutil.copytree(silent_study.folder, tmp_path / "copy"))


@pytest.mark.parametrize("rule", ALIASES)
def test_a_run_until_an_alias_does_its_work_and_no_more(rule, tmp_path):
    assert write_count_study(tmp_path).planned("--until", rule).keys() == {"read_expression", rule}


def test_naming_an_alias_repeats_nothing(finished):
    assert not finished.planned(*ALIASES)
