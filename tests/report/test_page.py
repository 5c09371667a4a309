"""report.html in a real browser."""

from urllib.parse import urlencode

import pandas as pd
import pytest

from browsing import cells, download, read_tsv, search, settle, visit_every_view
from coexscale import load
from coexscale.report.page import write_report
from coexscale.results.condition import ConditionResults
from studies import ODD_CONDITION, ODD_GENES, Study

expect = pytest.importorskip("playwright.sync_api").expect


def folder_of(results, name):
    return results.outdir / results.folder_of(name)


def test_every_view_draws_and_names_stay_text(study, open_report):
    page = open_report(study)
    expect(page.get_by_role("heading", name=ODD_CONDITION)).to_be_visible()
    assert "Partition space" in visit_every_view(page)
    for chart in ("#space-map .legendtext", "#space-groups .ytick", "#shared-edges .ytick"):
        assert ODD_CONDITION in page.locator(chart).all_text_contents()
    assert page.locator("main img").count() == 0


def test_overview_recommends_what_the_tables_do(study, results, open_report):
    shown = open_report(study).locator(".conditions .scale").all_inner_texts()
    tables = [read_tsv(folder_of(results, name) / "scales.tsv") for name in results.conditions]
    assert shown == [table.scale[table.recommended].item() for table in tables]


def test_choosing_a_clustering_by_keyboard_updates_every_panel(study, results, open_report):
    page = open_report(study, "#clusters?condition=0")
    folder = folder_of(results, results.conditions[0])
    scales = read_tsv(folder / "scales.tsv").query("distance == 'response' and not recommended")
    name, count = scales.scale.iloc[0], scales.n_clusters.iloc[0]
    labels = read_tsv(folder / "clusters.tsv")[name]
    pictures = "() => [network.toDataURL(), document.querySelector('#heat-map').innerHTML]"
    before = page.evaluate(pictures)
    page.locator(f"#scale-{name}").focus()
    page.keyboard.press("Enter")
    settle(page)
    expect(page.locator(f"#scale-{name}")).to_be_focused()
    expect(page.locator("#verdict")).to_contain_text(f"Selected{name} has {count} clusters")
    expect(page.locator("#reason")).to_contain_text("Against rewired networks, p =")
    assert page.locator("#cards button").count() == count
    assert all(old != new for old, new in zip(before, page.evaluate(pictures), strict=True))
    page.locator("#card-2").press("Enter")
    settle(page)
    expect(page.locator("#cluster-title")).to_have_text(f"Cluster 2: {(labels == 2).sum()} genes")
    terms = pd.read_parquet(folder / "enrichment.parquet").query(
        "distance == 'response' and variant == 'undirected' and n_clusters == @count"
    )
    best = terms[terms.cluster == 2]["name"].iloc[0]
    expect(page.locator("#terms tbody tr").first).to_contain_text(best)


def test_charts_choose_on_a_click_and_save_as_svg(study, results, open_report):
    page = open_report(study, "#clusters")
    coarsest, *_, finest = ConditionResults(results, results.conditions[0]).preferred.displayed
    page.locator(f"#alluvial [data-scale={finest.name}] [data-cluster='2']").click()
    expect(page.locator("#verdict")).to_contain_text(f"{finest.name} has")
    expect(page.locator("#cluster-title")).to_contain_text("Cluster 3:")
    page.locator("#sweep .point").first.click(force=True)
    expect(page.locator("#verdict")).to_contain_text(f"{coarsest.name} has")
    with page.expect_download() as saved:
        page.locator("#sweep .modebar-btn").first.click()
    assert "Markov time" in saved.value.path().read_text()


def test_downloads_equal_the_tables_and_hold_no_formula(study, results, open_report):
    page = open_report(study, f"#clusters?condition={results.conditions.index(ODD_CONDITION)}")
    whole, first = download(page, "Download all clusters"), download(page, "Download this cluster")
    table = read_tsv(folder_of(results, ODD_CONDITION) / "clusters.tsv")
    expected = dict(zip(table.gene, table[whole.scale[0]], strict=True))
    assert dict(zip(whole.gene, whole.cluster, strict=True)) == expected
    assert set(first.gene) == {gene for gene, cluster in expected.items() if cluster == 1}
    assert set(whole.condition) == {f"'{ODD_CONDITION}"}
    assert {f"'{ODD_GENES[0]}", ODD_GENES[1]} <= set(whole.gene)


def test_search_leads_to_the_cluster_and_the_neighbours(study, results, open_report):
    page, condition = open_report(study), ConditionResults(results, results.conditions[0])
    for gene in ODD_GENES:
        search(page, gene.swapcase())
        expect(page.locator("#gene-title")).to_contain_text(gene)
        assert page.locator("#gene-clusters tbody tr").count() == len(results.conditions) + 1
    row = page.locator("#gene-clusters tbody tr").nth(1)
    edges = pd.read_parquet(folder_of(results, condition.name) / "response/network.parquet")
    nearest = edges[(edges.source == gene) | (edges.target == gene)].nsmallest(1, "distance")
    (neighbour,) = {nearest.source.item(), nearest.target.item()} - {gene}
    link = row.locator(".tags a").first.get_attribute("href")
    assert link == "#genes?" + urlencode({"query": neighbour})
    row.get_by_role("link", name="cluster").click()
    settle(page)
    table = read_tsv(folder_of(results, condition.name) / "clusters.tsv").set_index("gene")
    cluster = table.loc[gene, condition.preferred.preferred.name]
    expect(page.locator("#cluster-title")).to_contain_text(f"Cluster {cluster}:")
    expect(page.locator("#profile-note")).to_contain_text(gene)
    assert page.locator("main img").count() == 0


def test_genes_left_out_are_listed_and_explained(study, open_report):
    page = open_report(study, "#tests")
    listed = download(page, "Download the list")
    ranked, kept = (set(study.table(f"genes/{n}.parquet").gene) for n in ("ranking", "selected"))
    assert set(listed.gene) == ranked - kept
    search(page, listed.gene[0])
    expect(page.locator("#gene-result")).to_contain_text(f"not clustered: {listed.reason[0]}")
    search(page, "no such gene")
    expect(page.locator("#gene-result")).to_contain_text("No gene of this study")


def test_directed_variants_carry_their_warning(study, open_report):
    page = open_report(study, "#clusters?distance=gp&scale=gone&cluster=999")
    warning = page.get_by_text("not evidence of regulation")
    expect(warning).to_be_hidden()
    page.locator("#variant").select_option("directed_csi")
    settle(page)
    expect(warning).to_be_visible()
    expect(page.locator("#verdict")).to_contain_text("gp_directed_csi_k")
    expect(page.locator("#cards-unit")).to_have_text("z-score")


def test_the_download_across_conditions_keeps_its_file_name_and_columns(study, open_report):
    page = open_report(study, "#modules")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Download this cluster").click()
    assert saved.value.suggested_filename.endswith("_module1.tsv")
    columns = "gene symbol condition scale module confidence membership"
    assert " ".join(read_tsv(saved.value.path())) == columns


def test_clusters_across_conditions_show_their_coherence(study, open_report):
    page = open_report(study, "#modules")
    time = study.table("modules/sweep.parquet").query("recommended").markov_time.item()
    table = study.table("modules/coherence.parquet")
    first = table[(table.markov_time == time) & (table.cluster == 1)]
    expected = [f"{'✓ ' * r.holds}{r.condition} {r.coherence:.2f}" for r in first.itertuples()]
    assert page.locator("#coherence li").all_inner_texts() == expected


def test_a_large_study_keeps_only_its_selected_clusterings(
    results, open_report, tmp_path, monkeypatch
):
    monkeypatch.setattr("coexscale.report.explorer._ROOM_FOR_UNSELECTED", 0)
    Study(tmp_path).outdir.mkdir()
    write_report(results.answer, Study(tmp_path).outdir / "report.html")
    sweeps = ConditionResults(results, results.conditions[0]).sweeps
    sweep = next(sweep for sweep in sweeps if 0 < len(sweep.selected) < len(sweep.displayed))
    choice = urlencode({"distance": sweep.distance, "variant": sweep.variant})
    page = open_report(Study(tmp_path), f"#clusters?{choice}")
    assert page.locator("#scales button").count() == sweep.summary["selected"].sum()
    assert page.get_by_text("holds only the selected clusterings").count() == 1


def test_a_bare_study_says_what_it_lacks(bare_study, open_report):
    page = open_report(bare_study)
    expect(page.locator("#findings")).to_contain_text("No clustering is recommended")
    expect(page.locator("#warnings")).to_contain_text("limits.exact_genes")
    (signal,) = load(bare_study.outdir).notes_in("genes/notes").with_code("signal")
    assert signal.level == "warning"
    assert page.locator("main").inner_text().lower().count("no signal") == 1
    assert "Partition space" not in visit_every_view(page)
    expect(page.locator("#terms")).to_contain_text("no GO terms")
    expect(page.locator("#verdict")).to_contain_text("No signal")
    expect(page.locator("#baseline-limit")).to_contain_text("only its strongest 10")
    search(page, "g1")
    names = [row[0] for row in cells(page.locator("#gene-clusters"))]
    assert names == ["{only} $x^$", "{only} $x^$, by distance: response"]


def test_without_replicates_the_page_says_why_figures_are_blank(study, open_report):
    page = open_report(study)
    assert page.locator("#findings, #warnings").get_by_text("no gene could be tested").count() == 1
    expect(page.locator("#findings")).to_contain_text("reproducibility and membership are blank")
    page.locator("#answer .group > a").first.click()
    settle(page)
    expect(page.locator("#verdict")).to_contain_text("reproducibility is unknown")
    assert {row[-2] for row in cells(page.locator("#gene-list"))} == {"–"}
