"""The overview figure: what it shows, and that no text overlaps or leaves the page."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import coexscale
from coexscale.cli import main
from coexscale.figures.overview import TALLEST, overview_figure
from coexscale.figures.overview_look import Look
from coexscale.figures.style import styled
from coexscale.text.reasons import reason
from studies import ROOT

LONG_TERM = "positive regulation of transcription from a promoter in response to a long stress"


def texts(figure):
    return [text.get_text() for text in figure.paper.texts]


def assert_legible(figure):
    with styled():
        renderer = FigureCanvasAgg(figure).get_renderer()
        ticks = [label for axes in figure.axes[2:] for label in axes.get_yticklabels()]
        shown = [text for text in (*figure.paper.texts, *ticks) if text.get_text()]
        boxes = [text.get_window_extent(renderer).padded(-1) for text in shown]
    assert min(text.get_fontsize() for text in shown) >= 5
    assert figure.get_figheight() <= TALLEST + 1e-9
    for text, box in zip(shown, boxes, strict=True):
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), text
    for (a, first), (b, second) in itertools.combinations(zip(shown, boxes, strict=True), 2):
        assert not first.overlaps(second), (a, b)


def study_of(names, times_of):
    generator = np.random.default_rng(0)
    rows = [(name, f"{k}_{t}", f"{t} min") for k, name in enumerate(names) for t in times_of(k)]
    samples = pd.DataFrame(rows, columns=["condition", "column", "time"])
    values = generator.normal(size=(25, len(rows))).repeat(6, axis=0)
    values += generator.normal(0, 0.1, values.shape)
    genes = [f"ENSG{k:011d}" for k in range(len(values))]
    return coexscale.cluster_study(pd.DataFrame(values, genes, samples["column"]), samples)


@pytest.fixture(scope="module")
def runs():
    names = [f"a stress with a long name, number {k}" for k in range(11)]
    return {
        "eleven": study_of(names, lambda k: [5 + k, 20, 45, 120, 1440, 2880][: 4 + k % 3]),
        "five": study_of(names[:5], lambda k: [0.25, 1, 2, 4, 8, 100]),
        "one": study_of(["$x^$"], lambda k: range(10, 250, 10)),
    }


@pytest.mark.filterwarnings("ignore:.*(No signal|replicates)")
@pytest.mark.parametrize(("name", "count"), [("eleven", 25), ("five", 25), ("one", 2)])
def test_nothing_overlaps_or_leaves_a_journals_page(runs, name, count):
    answer = runs[name].answer_with(exactly=count)
    terms = {
        "name": np.array([LONG_TERM, LONG_TERM.upper().replace(" ", "_"), "short"]),
        "q_value": np.array([1e-200, 3e-12, 0.04]),
    }
    doubt = {"reproducibility": 0.25, "is_doubtful": True}
    answer._all_clusters = [replace(cluster, terms=terms, **doubt) for cluster in answer.within()]
    marks = {row: answer.ids[row] for row in range(0, 150, 25)} | {1: "W" * 40}
    figure = overview_figure(answer, Look(names={"2": LONG_TERM * 3}, marks=marks))
    assert len(figure.axes) == 3 + count
    assert_legible(figure)


def test_curves_sizes_and_genes_are_those_of_the_table(count_study):
    figure = coexscale.plot(count_study.outdir)
    genes = pd.read_csv(count_study.outdir / "genes.tsv", sep="\t").query("cluster > 0")
    for (_, members), axes in zip(genes.groupby("cluster"), figure.axes[3:], strict=True):
        assert [line.get_label() for line in axes.lines] == ["virus", "interferon", "mock"]
        for line in axes.lines:
            wanted = members.filter(like=line.get_label()).mean()
            np.testing.assert_allclose(line.get_ydata(), wanted, atol=1e-3)
        assert f"n = {len(members)}" in texts(figure)
        assert any(
            text.startswith(f"{members.sort_values('lead')['symbol'].iloc[0]},")
            for text in texts(figure)
        )
    assert "Time point (h)" in texts(figure) and "not the recommended" not in str(texts(figure))
    assert_legible(figure)


def test_another_clustering_gets_its_terms_and_says_that_it_is_not_the_answer(count_study):
    run = coexscale.load(count_study.outdir)
    scales = run.modules().scales
    others = set(scales["n_clusters"]) - set(scales.query("selected")["n_clusters"])
    shown = texts(coexscale.plot(run, min(count for count in others if count > 6)))
    assert "Enriched terms" in shown and "not the recommended clustering" in " ".join(shown)


@pytest.mark.filterwarnings("ignore:.*No signal")
def test_an_unrecommended_clustering_is_never_shown_as_the_answer():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(200, 12))).add_prefix("s")
    samples = pd.DataFrame({"condition": "a", "time": np.arange(12) // 2}, frame.columns)
    with pytest.warns(UserWarning, match="by rank"):
        run = coexscale.cluster_study(frame, samples, filter={"genes": 150})
    assert (run.answer.genes["reason"] == "no scale is recommended").sum() == 150
    with pytest.warns(UserWarning, match="No clustering is recommended"):
        figure, asked_for = coexscale.plot(run), coexscale.plot(run, exactly=3)
    assert len(figure.axes) == 1 and reason(run.answer.facts) in texts(figure)
    assert "No clustering is recommended" in " ".join(texts(asked_for)) and len(asked_for.axes) == 6


def test_names_colours_and_order_are_the_users_own(count_study):
    look = {"names": {2: "Late & $low$"}, "colours": {"virus": "teal"}, "order": ["mock"]}
    figure = coexscale.plot(count_study.outdir, **look)
    assert "Cluster 2: Late & $low$" in texts(figure)
    lines = {line.get_label(): line.get_color() for line in figure.axes[3].lines}
    assert list(lines) == ["mock", "virus", "interferon"] and lines["virus"] == "teal"


def test_the_commands_cut_exactly_and_draw_subclusters(count_study, tmp_path, capsys):
    folder, file = str(count_study.outdir), tmp_path / "a.svg"
    words = ["--exactly", "2", "--subclusters", "1", "--names", "1a=Mine", "--output", str(file)]
    assert main(["plot", folder, *words]) == 0
    assert "2 clusters, as asked (reproducibility" in capsys.readouterr().err
    assert "Subcluster 1a: Mine" in file.read_text(encoding="utf-8")
    for source in (["--modules"], ["--condition", "virus"]):
        assert (
            main(
                ["export", folder, *source, "--exactly", "13", "--output", str(tmp_path / "a.tsv")]
            )
            == 0
        )
        assert set(pd.read_csv(tmp_path / "a.tsv", sep="\t")["cluster"]) - {0} == set(range(1, 14))


def test_the_command_marks_genes_by_id_or_symbol(count_study, tmp_path, capsys):
    genes = pd.read_csv(count_study.outdir / "genes.tsv", sep="\t")
    first, second, level = (genes.iloc[k] for k in (0, 1, -1))
    marked = [f"{first.gene},{second.symbol.upper()}", level.symbol]
    words = ["plot", str(count_study.outdir), "--output", str(tmp_path / "a.svg")]
    assert main([*words, "--genes", *marked]) == 0
    assert f"not marked: `{level.symbol}`" in capsys.readouterr().err
    drawing = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert f">{first.symbol}</text>" in drawing and f">{second.symbol}</text>" in drawing
    for wrong, message in (
        (["--genes", "nope"], "has no gene `nope`"),
        (["--condition", "mock"], "is the control"),
        (["--clusters", "0"], "1 or more"),
        (["--exactly", "9999"], "cannot be made from"),
        (["--subclusters", "6"], "has no subclusters"),
        (["--subclusters", "99"], "not in this figure"),
        (["--colours", "virus=reddish"], "is not a colour"),
        (["--order", "viruss"], "`virus`"),
        (["--output", "a.doc"], "names no format"),
    ):
        assert main([*words, *wrong]) == 1 and message in capsys.readouterr().err


def test_the_workflows_pdf_has_editable_text_and_no_date(count_study):
    content = (count_study.outdir / "figures/overview.pdf").read_bytes()
    assert b"/FontFile2" in content and b"/Type3" not in content and b"CreationDate" not in content


def test_a_run_of_the_first_format_asks_to_be_run_again():
    with pytest.raises(coexscale.InputError, match="Run the study again"):
        coexscale.plot(ROOT / "tests/stored/format1")
