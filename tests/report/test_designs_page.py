"""Contrasts, and one study with several awkward things at once, from the files to the report."""

import io

import numpy as np
import pandas as pd
import pytest

from browsing import search, settle, visit_every_view
from coexscale import load
from coexscale.pipeline import answer_files
from coexscale.simulate.designs import Simulator
from studies import Study, count_simulation

expect = pytest.importorskip("playwright.sync_api").expect


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """Intensities with many zeros: two mocks, no time 0, a spoilt sample and a late batch."""
    study, design = Study(tmp_path_factory.mktemp("awkward")), Simulator().mock_for_each_genotype()
    values, sheet = design.values / 20, design.samples.query("time != '0 h'")
    values["S05"] *= np.random.default_rng(0).lognormal(0, 0.8, len(values))
    values.iloc[-12:] = 0
    values.loc[
        values.index[:25], sheet.query("condition == 'WT_mock' and time == '24 h'")["column"]
    ] = np.nan
    values.to_csv(study.folder / "tpm.csv")
    sheet = sheet.assign(file="tpm.csv", batch=np.where(sheet["time"] == "24 h", "late", "early"))
    sheet.to_csv(study.folder / "samples.tsv", sep="\t", index=False)
    settings = design.settings | {"values": "intensity", "preset": "answer"}
    study.configure(**settings, distances=["response"], variants=["undirected"])
    study.run()
    return study


def test_the_summary_and_the_methods_say_what_was_done(awkward):
    summary, methods = ((awkward.outdir / f"{n}.txt").read_text() for n in ("summary", "methods"))
    for words in (
        "`S05`",
        "weighted down",
        "`batch` follows time",
        "their own control",
        "25 genes went",
    ):
        assert words in summary
    for words in (
        "log2(x + 1)",
        "weighted down: S05",
        "effect of batch",
        "any difference from",
        "KO_mock for KO_virus",
    ):
        assert words in methods
    marked = awkward.table("genes/contrasts.parquet").query("below_limit")
    assert set(marked["time"]) == {1440} and marked["gene"].nunique() == 25


def test_the_report_carries_the_doubts_and_each_conditions_own_mock(awkward, open_report):
    page = open_report(awkward)
    for words in ("S05", "batch follows time"):
        expect(page.locator("#warnings")).to_contain_text(words)
    views = set(visit_every_view(page))
    assert {"Contrasts", "Conditions"} <= views and "Diagnostics" not in views
    lines = page.locator(".contrast figure:has(b:text-is('KO_virus'))").first.locator("path title")
    assert set(lines.all_text_contents()) == {"KO_virus", "KO_mock", "WT_virus"}
    search(page, "both_0003")
    expect(page.locator("#gene-courses circle")).to_have_count(1)


def test_the_preset_answer_makes_diagnostics_only_on_request(awkward):
    spared = {"rank_genes", "grow_bhc_tree", "score_partitions", "map_partition_space"}
    assert not spared & {log.stem for log in (awkward.outdir / "logs").iterdir()}
    assert spared <= awkward.planned("all_tables").keys()
    planned = awkward.planned("--config", "diagnostics=True").keys()
    assert {*spared, "plot_details", "build_report"} <= planned and "sweep_network" not in planned


def test_contrasts_are_the_planted_changes(count_study):
    table = pd.read_csv(count_study.outdir / "genes/contrasts.tsv", sep="\t")
    pd.testing.assert_frame_equal(
        table, count_study.table("genes/contrasts.parquet"), check_dtype=False, rtol=1e-5
    )
    assert (
        " ".join(table) == "gene condition time against log2_change standard_error p_value q_value"
    )
    planted = count_simulation().planted[table["gene"]].to_numpy()
    means = table.groupby([planted, "condition", "against", "time"])["log2_change"].mean()
    assert means[1, "virus", "mock"].tolist() == pytest.approx([2.5, 2, 0.8, 0, 0], abs=0.3)
    assert means[1, "mock", "baseline"].abs().max() < 0.3
    assert (table["p_value"][planted == 0] < 0.05).mean() < 0.1


def test_the_report_counts_a_contrasts_genes_and_draws_them(count_study, open_report):
    page = open_report(count_study, "#contrasts")
    page.select_option("#contrast-comparison", "virus against mock")
    settle(page)
    page.select_option("#contrast-time", label="2 h")
    settle(page)
    rows = count_study.table("genes/contrasts.parquet").query(
        "condition == 'virus' and against == 'mock'"
    )
    passed = rows[(rows["q_value"] < 0.05) & (rows["log2_change"].abs() >= np.log2(1.5))]
    counts = passed.groupby([passed["log2_change"] > 0, "time"]).size()
    bars = page.locator("#contrast-counts").evaluate("(chart) => chart.data.map(({ y }) => y)")
    assert bars == [(-counts[False]).tolist(), counts[True].tolist()]
    chosen = passed.query("time == 120")
    expect(page.locator("#volcano-title")).to_contain_text(f"at 2 h: {len(chosen)} of")
    drawn = page.locator("#volcano").evaluate("(chart) => chart.data.flatMap(({ x }) => x)")
    assert max(drawn) == pytest.approx(chosen["log2_change"].max(), abs=0.1)


def test_too_many_contrasts_for_a_sheet_become_their_counts(count_study, monkeypatch):
    wide = pd.read_excel(count_study.outdir / "results.xlsx", "contrasts", engine="openpyxl")
    assert wide.shape[1] == 2 + 2 * 25
    monkeypatch.setattr(answer_files, "_MOST_CONTRAST_COLUMNS", 49)
    book = answer_files.tabulate_answer(load(count_study.outdir).answer)["workbook"]
    counts = pd.read_excel(io.BytesIO(book), "contrasts", index_col=0, engine="openpyxl")
    title = "virus at 2 h against mock"
    is_up = (wide[f"{title}: q_value"] < 0.05) & (wide[f"{title}: log2_change"] > 0.585)
    assert len(counts) == 25 and counts.loc[title, "genes up"] == is_up.sum()
