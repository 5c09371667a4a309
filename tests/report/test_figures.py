import re
import zipfile
from xml.etree import ElementTree

import pytest
from coexscale.results.run import Run

from coexscale.figures.communities import community_figure
from coexscale.figures.entropy import entropy_figure
from coexscale.figures.profiles import profile_pages
from coexscale.figures.scores import PROFILE_SCORES, score_figure
from coexscale.figures.space import space_figure
from coexscale.figures.style import write_pdf, write_svg
from coexscale.figures.sweeps import sweep_figure
from studies import ODD_CONDITION, ROOT


def texts(path):
    return [node.text for node in ElementTree.parse(path).iterfind(".//{*}text")]


def test_figures_are_the_same_bytes_when_drawn_again(study, results, tmp_path):
    condition = results.condition(ODD_CONDITION)
    write_svg(tmp_path / "communities.svg", community_figure, condition, 0)
    write_pdf(tmp_path / "profiles.pdf", profile_pages, condition)
    write_svg(tmp_path / "partition_space.svg", space_figure, results, 50, 0)
    for again in tmp_path.iterdir():
        folder = (
            study.outdir
            if "space" in again.name
            else (study.outdir / "conditions" / condition.folder)
        )
        assert again.read_bytes() == (folder / "figures" / again.name).read_bytes()


def test_every_selected_clustering_has_a_page(study, results):
    condition = results.condition("heat")
    titles = [text.get_text() for page in profile_pages(condition) for text in page.axes[0].texts]
    paged = re.findall(
        r"heat: (\w+), Markov time \S+(?: \(recommended\))?$", "\n".join(titles), re.M
    )
    header = (
        ((study.outdir / "conditions" / condition.folder) / "clusters.tsv")
        .read_text()
        .splitlines()[0]
    )
    assert paged == header.split("\t")[1:]


@pytest.mark.parametrize("name", ["entropy", "partition_space"])
def test_study_figures_name_the_conditions_as_typed(study, name):
    assert ODD_CONDITION in texts(study.outdir / f"figures/{name}.svg")


def test_a_bare_study_is_drawn_without_mathtext(bare_results, tmp_path):
    (name,), path = bare_results.conditions, tmp_path / "figure.svg"
    condition = bare_results.condition(name)
    for drawing in (
        (sweep_figure, condition),
        (score_figure, condition, PROFILE_SCORES),
        (community_figure, condition, 0),
        (entropy_figure, bare_results),
        (lambda: next(profile_pages(condition)),),
    ):
        write_svg(path, *drawing)
        assert any(text.startswith(name) for text in texts(path))
    assert any(text.endswith("(not selected)") for text in texts(path))


def test_a_silent_condition_gets_its_statement_in_place_of_each_figure(silent_study):
    folder = silent_study.outdir / "conditions/virus/figures"
    for name in ("sweeps", "communities", "scores"):
        assert any(text.startswith("No signal") for text in texts(folder / f"{name}.svg"))
    (page,) = profile_pages(Run(silent_study.outdir).condition("virus"))
    assert "0 of" in page.texts[-1].get_text()


def test_figures_give_times_as_typed_and_count_only_clustered_genes(count_study):
    condition = Run(count_study.outdir).condition("interferon")
    shown = [text.get_text() for text in next(profile_pages(condition)).axes[0].texts]
    assert "Time (h)" in shown
    assert max(float(text) for text in shown if text.isdigit()) <= 24
    sizes = [int(size) for size in re.findall(r"n = (\d+)", " ".join(shown))]
    status = count_study.table("genes/status.parquet").query("condition == 'interferon'").status
    assert sum(sizes) == (status == "clustered").sum() < len(status)
    assert "Reproducibility" in texts(count_study.outdir / "conditions/virus/figures/sweeps.svg")


def test_failed_figures_cost_no_table_and_no_report(bare_study):
    left = set(bare_study.planned()) - {"all", "everything"}
    assert left == {"plot_condition", "plot_details", "plot_overview", "plot_study"}
    assert (bare_study.outdir / "report.html").exists()


def test_snakemake_report_holds_every_caption(study, tmp_path):
    study.run("--report", str(tmp_path / "figures.zip"))
    with zipfile.ZipFile(tmp_path / "figures.zip") as archive:
        page = archive.read("figures/report.html").decode()
    captions = list((ROOT / "workflow/report").glob("*.rst"))
    assert len(captions) > 1
    for caption in captions:
        assert max(re.findall(r"[a-z ]+", caption.read_text()), key=len) in page
