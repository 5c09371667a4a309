"""genes.tsv, results.xlsx, methods.txt and summary.txt against the run's own tables."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from coexscale import load
from coexscale.results.workbook import Worksheet
from studies import ODD_CONDITION, ODD_GENES, count_simulation, workbook


def genes_of(study):
    return pd.read_csv(study.outdir / "genes.tsv", sep="\t", dtype={"gene": str})


def sheets_of(study):
    return pd.read_excel(study.outdir / "results.xlsx", None, engine="openpyxl")


def text_of(study, name):
    return (study.outdir / name).read_text(encoding="utf-8")


def test_every_tested_gene_has_its_recommended_module_or_a_reason(count_study):
    genes = genes_of(count_study)
    assert [*genes][:6] == ["gene", "symbol", "cluster", "membership", "q_value", "virus_0h"]
    tested = count_study.table("genes/overall.parquet").set_index("gene")
    assert sorted(genes["gene"]) == list(tested.index)
    np.testing.assert_allclose(genes["q_value"], tested["q_value"][genes["gene"]], rtol=1e-5)
    inside, outside = genes.query("cluster > 0"), genes.query("cluster == 0")
    modules = load(count_study.outdir).modules().recommended
    assert inside.set_index("gene")["cluster"].to_dict() == modules["cluster"].to_dict()
    assert inside.equals(inside.sort_values(["cluster", "membership"], ascending=[True, False]))
    assert inside["reason"].isna().all() and outside["reason"].notna().all()
    assert "no change" in set(outside["reason"]) and genes["symbol"].str.match(r"Sim\d").all()


def test_the_profile_is_the_planted_response_with_the_mock_beside_it(count_study):
    means = genes_of(count_study).set_index("gene").filter(regex="h$")
    planted = count_simulation().planted
    early = means[planted[means.index] == 1].mean()
    assert early[["virus_0h", "virus_1h", "interferon_1h", "mock_1h"]].tolist() == pytest.approx(
        [0, 2.5, 1.2, 0], abs=0.3
    )
    assert means[planted[means.index] == -1]["mock_24h"].abs().mean() == pytest.approx(2, abs=0.3)


def test_the_workbook_agrees_with_the_tables(count_study):
    sheets, genes = sheets_of(count_study), genes_of(count_study)
    assert [*sheets][:7] == [
        "genes",
        "clusters",
        "enrichment",
        "tests",
        "settings",
        "about",
        "contrasts",
    ]
    pd.testing.assert_frame_equal(sheets["genes"], genes, check_dtype=False, rtol=1e-5)
    assert sheets["clusters"]["genes"].tolist() == np.bincount(genes["cluster"])[1:].tolist()
    assert set(sheets["enrichment"]["cluster"]) == set(sheets["clusters"]["cluster"])
    tests = count_study.table("genes/tests.parquet").query("test == 'differs'")
    wanted = tests.query("condition == 'virus'").set_index("gene")["q_value"]
    shown = sheets["tests"].set_index("gene")["virus differs from mock: q_value"]
    np.testing.assert_allclose(shown[wanted.index], wanted)
    assert sheets["settings"].set_index("setting")["value"]["filter.max_q"] == "0.05"


def test_methods_and_summary_tell_this_run(count_study):
    genes = genes_of(count_study)
    tested, changing = len(genes), (genes["cluster"] > 0).sum()
    paragraph, references = text_of(count_study, "methods.txt").split("References")
    for fact in (
        "48 samples in 3 conditions",
        "adjusted for donor",
        "the control (mock)",
        f"Of {tested} tested genes, {changing} had",
        f"into {genes['cluster'].max()} clusters",
    ):
        assert fact in paragraph
    assert "Law CW" in references and "Ashburner" not in references
    summary = text_of(count_study, "summary.txt")
    assert f"{tested} genes tested, {changing} differing from `mock`" in summary
    assert "distinct groups" in summary and "distinct groups" in paragraph


def test_without_signal_every_file_says_so(silent_study):
    genes, sheets = genes_of(silent_study), sheets_of(silent_study)
    assert len(genes) > 500 and not genes["cluster"].any() and genes["reason"].notna().all()
    assert "too few genes change" in sheets["clusters"].iloc[0, 0]
    assert "none were clustered" in text_of(silent_study, "methods.txt")
    assert "Markov" not in text_of(silent_study, "methods.txt")
    for name in ("summary.txt", "figures/overview.svg"):
        assert "No signal" in text_of(silent_study, name)


def test_log_ratios_without_replicates_keep_their_values_and_their_odd_names(study):
    page = openpyxl.load_workbook(study.outdir / "results.xlsx")["genes"]
    assert set(ODD_GENES) <= {cell.value for cell in page["A"]}
    assert {cell.data_type for cell in (*page["A"], *page[1])} == {"s"}
    assert f"{ODD_CONDITION}_10" in [cell.value for cell in page[1]]
    genes = genes_of(study).set_index("gene")
    assert "'=SUM(1,2)" in genes.index and genes[["membership", "q_value"]].isna().all(axis=None)
    given = pd.read_csv(study.folder / "0.tsv", sep="\t", index_col=0, dtype={"gene": str})
    assert genes.loc["007", "heat_5"] == pytest.approx(given.loc["007", "s0"], abs=1e-3)
    methods = text_of(study, "methods.txt")
    assert "no gene was tested" in methods and "Ashburner M" in methods and "Smyth" not in methods


def test_text_stays_text_in_a_workbook_and_its_bytes_are_always_the_same():
    texts = [
        "=1+1",
        "1-Mar",
        "1E5",
        "{=A1}",
        "<r><t>x</t></r>",
        "https://example.org",
        "é" * 40_000,
    ]
    sheets = {"a": Worksheet({"id": np.array(texts, object), "q": np.array([np.nan, *range(6)])})}
    page = openpyxl.load_workbook(io.BytesIO(workbook(sheets)))["a"]
    cells = page["A"][1:]
    assert [cell.value for cell in cells] == [*texts[:-1], "é" * 32_766 + "…"]
    assert {(cell.data_type, cell.number_format, cell.hyperlink) for cell in cells} == {
        ("s", "@", None)
    }
    assert page["B2"].value is None and page.freeze_panes == "B2"
    assert workbook(sheets) == workbook(sheets)
