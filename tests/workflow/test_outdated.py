"""Results that no longer match the study are moved aside, and nothing else is."""

import shutil
from contextlib import chdir

import pytest

from coexscale import InputError
from studies import ROOT, Study, write_count_study


def finish(study, *targets):
    """End a run of these targets as the workflow does, and give what it says and what it moved."""
    wiring = study.wiring()
    tasks = wiring.plan.needed_for(targets or wiring.plan.default_targets())
    with chdir(study.folder):
        wiring.begin()
        said = wiring.tidy(wiring.paths(file for task in tasks for file in task.outputs))
    moved = (path for path in study.outdir.glob("outdated/*/**/*") if path.is_file())
    return said, {"/".join(path.relative_to(study.outdir).parts[2:]) for path in moved}


@pytest.fixture
def copy(study, tmp_path):
    return Study(shutil.copytree(study.folder, tmp_path / "copy"))


@pytest.fixture
def listed(copy):
    assert finish(copy) == ("", set())
    return copy


def rename_heat(study):
    sheet = study.folder / "samples.tsv"
    sheet.write_text(sheet.read_text().replace("\nheat\t", "\nwarm\t"))


@pytest.mark.parametrize("is_listed", [True, False], ids=["ours", "of an earlier release"])
def test_a_renamed_condition_goes_and_the_users_files_stay(copy, is_listed):
    if is_listed:
        finish(copy)
    ours = {path for path in (copy.outdir / "conditions/heat").rglob("*") if path.is_file()}
    own = ["conditions/heat/notes.txt", "conditions/mine/clusters.tsv", "figures/mine.pdf"]
    for name in own:
        (copy.outdir / name).parent.mkdir(exist_ok=True)
        (copy.outdir / name).write_text("mine")
    shutil.copytree(copy.outdir / "conditions/heat", copy.outdir / "conditions/heat_for_paper")
    (copy.outdir / "conditions/linked").symlink_to("heat_for_paper")
    rename_heat(copy)
    said, moved = finish(copy)
    assert moved == {path.relative_to(copy.outdir).as_posix() for path in ours}
    assert f"{len(ours)} files no longer matched" in said and said.endswith("conditions/heat.")
    assert [(copy.outdir / name).read_text() for name in own] == ["mine"] * 3
    assert [path.name for path in (copy.outdir / "conditions/heat").iterdir()] == ["notes.txt"]


def test_a_result_that_the_user_edited_stays(listed):
    with (listed.outdir / "conditions/heat/clusters.tsv").open("a") as file:
        file.write("my remark\n")
    rename_heat(listed)
    for _ in range(2):
        moved = finish(listed)[1]
        assert "conditions/heat/scales.tsv" in moved and "conditions/heat/clusters.tsv" not in moved


def test_diagnostics_go_only_once_they_no_longer_match(listed):
    listed.configure(diagnostics=False, clusters=5)
    assert not {name for name in finish(listed)[1] if name.startswith("diagnostics")}
    listed.configure(network={"gamma": 0.3})
    moved = finish(listed)[1]
    assert {"diagnostics/networks.parquet", "figures/entropy.svg"} <= moved
    assert not {"diagnostics/top_lists.parquet", "conditions/heat/bhc/best.parquet"} & moved


def test_after_one_target_the_answer_of_other_data_goes(listed):
    assert finish(listed, "genes/selected.parquet")[1] == set()
    with (listed.folder / "0.tsv").open("a") as table:
        table.write("\n")
    moved = finish(listed, "genes/selected.parquet")[1]
    assert {"report.html", "genes.tsv"} <= moved and "genes/tests.parquet" not in moved


def test_a_condition_made_on_request_stays_while_it_matches(listed):
    listed.configure(diagnostics=False, single_conditions=False)
    finish(listed)
    listed.configure(threads=3)
    assert "genes.tsv" not in finish(listed, "conditions/heat/clusters.tsv")[1]
    listed.configure(clusters=5)
    assert "conditions/heat/clusters.tsv" not in finish(listed)[1]
    listed.configure(seed=1)
    assert "conditions/heat/clusters.tsv" in finish(listed)[1]


def test_what_a_failed_run_wrote_with_other_settings_goes(listed):
    listed.configure(diagnostics=False, single_conditions=False, seed=1)
    with chdir(listed.folder):
        listed.wiring().begin()
    (listed.outdir / "conditions/heat/clusters.tsv").write_text("made with the seed 1")
    listed.configure(seed=0)
    moved = finish(listed)[1]
    assert "conditions/heat/clusters.tsv" in moved and "conditions/heat/scales.tsv" not in moved


def test_no_table_of_the_users_is_overwritten(tmp_path):
    study = write_count_study(tmp_path)
    shutil.copy(tmp_path / "samples.tsv", tmp_path / "groups.tsv")
    study.configure(outdir=".")
    with chdir(tmp_path), pytest.raises(InputError, match=r"groups\.tsv was not made by coexscale"):
        study.wiring().begin()
    study.configure(samples="groups.tsv")
    with pytest.raises(InputError, match=r"groups\.tsv is an input, and also the name of a result"):
        study.wiring()


@pytest.mark.parametrize("version", [1, 2, 3])
def test_the_files_of_every_earlier_format_are_known(tmp_path, version):
    study = write_count_study(tmp_path)
    shutil.copytree(ROOT / f"tests/stored/format{version}", study.outdir)
    (study.outdir / "reproduction.txt").write_text("mine")
    moved = finish(study, "genes/selected.parquet")[1]
    assert "conditions/heat/clusters.tsv" in moved and not (study.outdir / "conditions").exists()
    assert "reproduction.txt" not in moved
