import re
from xml.etree import ElementTree

import pytest

from coexscale import load
from coexscale.figures.profiles import profile_page
from coexscale.figures.style import styled
from coexscale.pipeline.job import Job
from coexscale.results.condition import ConditionResults
from coexscale.results.writing import write
from coexscale.running import run_job
from studies import ODD_CONDITION


def texts(path):
    return [node.text for node in ElementTree.parse(path).iterfind(".//{*}text")]


def draw(study, folder, *files):
    """Run the jobs behind these figures, and write only them, into `folder`."""
    plan = study.plan()
    for task in {plan.makers[file] for file in files}:
        for file, content in run_job(Job(study.outdir, task)).items():
            if file in files:
                write(folder / file, content)


@styled()
def page_texts(condition):
    sweep = condition.preferred
    page = profile_page(condition, sweep, sweep.preferred.clustered())
    return [text.get_text() for text in page.paper.texts]


def test_figures_are_the_same_bytes_when_drawn_again(count_study, tmp_path):
    names = ("communities.svg", "profiles.pdf")
    files = [*(f"conditions/interferon/figures/{n}" for n in names), "figures/partition_space.svg"]
    draw(count_study, tmp_path, *files)
    for file in files:
        assert (tmp_path / file).read_bytes() == (count_study.outdir / file).read_bytes()


def test_every_selected_clustering_has_a_page(study, results):
    folder = study.outdir / "conditions/heat"
    names = (folder / "clusters.tsv").read_text().splitlines()[0].split("\t")[1:]
    pages = re.findall(rb"/Type /Page\b", (folder / "figures/profiles.pdf").read_bytes())
    condition = ConditionResults(results, "heat")
    assert [scale.name for sweep in condition.sweeps for scale in sweep.selected] == names
    assert len(pages) == len(names) + sum(not sweep.selected for sweep in condition.sweeps)
    title = rf"^heat: {condition.preferred.preferred.name}, Markov time \S+ \(recommended\)$"
    assert re.search(title, "\n".join(page_texts(condition)), re.M)


@pytest.mark.parametrize("name", ["entropy", "partition_space"])
def test_study_figures_name_the_conditions_as_typed(study, name):
    assert ODD_CONDITION in texts(study.outdir / f"figures/{name}.svg")


def test_a_bare_study_is_drawn_without_mathtext(bare_study, tmp_path):
    run = load(bare_study.outdir)
    (name,) = run.conditions
    files = [f"{run.folder_of(name)}/figures/{n}.svg" for n in ("sweeps", "scores", "communities")]
    draw(bare_study, tmp_path, *files, "figures/entropy.svg")
    for file in (*files, "figures/entropy.svg"):
        assert any(text.startswith(name) for text in texts(tmp_path / file))
    shown = page_texts(ConditionResults(run, name))
    assert any(text.startswith(name) and text.endswith("(not selected)") for text in shown)


def test_a_silent_condition_gets_its_statement_in_place_of_each_figure(silent_study):
    folder = silent_study.outdir / "conditions/virus/figures"
    for name in ("sweeps", "communities", "scores"):
        assert any(re.match("No signal.* 0 of", text) for text in texts(folder / f"{name}.svg"))
    assert len(re.findall(rb"/Type /Page\b", (folder / "profiles.pdf").read_bytes())) == 1


def test_figures_give_times_as_typed_and_count_only_clustered_genes(count_study):
    shown = page_texts(ConditionResults(load(count_study.outdir), "interferon"))
    assert "Time (h)" in shown
    assert max(float(text) for text in shown if text.isdigit()) <= 24
    sizes = [int(size) for size in re.findall(r"n = (\d+)", " ".join(shown))]
    status = count_study.table("genes/status.parquet").query("condition == 'interferon'").status
    assert sum(sizes) == (status == "clustered").sum() < len(status)
    assert "Reproducibility" in texts(count_study.outdir / "conditions/virus/figures/sweeps.svg")


def test_no_table_and_no_report_waits_for_a_figure(study):
    plan = study.plan()
    tasks = plan.needed_for([*plan.tables(with_diagnostics=True), "report.html"])
    assert [task.name for task in tasks if task.module.startswith("figures")] == []
