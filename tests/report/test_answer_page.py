"""The report of simulated counts with donors and a mock, in a real browser."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest

from browsing import cells, download, search, settle, visit, visit_every_view
from coexscale import load
from coexscale.report.page import write_report
from studies import Study, count_simulation

expect = pytest.importorskip("playwright.sync_api").expect


def recommended(study, folder="modules"):
    """The recommended clustering's row of the sweep, and its genes."""
    scale = study.table(f"{folder}/sweep.parquet").query("recommended").iloc[0]
    partitions = study.table(f"{folder}/partitions.parquet")
    return scale, partitions[partitions.markov_time == scale.markov_time].set_index("gene")


def test_the_first_page_is_the_recommended_clustering(count_study, open_report):
    page, (scale, genes) = open_report(count_study), recommended(count_study)
    tested = count_study.table("genes/overall.parquet").p_value.count()
    for words in (
        f"{len(genes)} genes in {scale.n_clusters} clusters",
        f"In 48 samples, {len(genes)} of {tested} tested genes are differentially expressed",
        "Such a gene differs from the control (mock) over time",
        "adjusted for donor",
        f"are recommended (reproducibility {scale.reproducibility:.2f}): ",
    ):
        expect(page.locator("#findings")).to_contain_text(words)
    sizes = [f"{size} genes" for size in genes.groupby("cluster").size()]
    assert page.locator("#answer > .group > a span").all_inner_texts() == sizes
    assert page.locator("#heat-head .blocks span").all_inner_texts() == [
        "virus",
        "interferon",
        "mock",
    ]
    assert page.locator(".group .means").first.get_by_text("24 h").count() == 1
    links = page.locator("#files a").evaluate_all("all => all.map((a) => a.getAttribute('href'))")
    assert links == [
        "figures/overview.pdf",
        "genes.tsv",
        "clusters.tsv",
        "results.xlsx",
        "methods.txt",
    ]
    views = set(visit_every_view(page))
    assert {"Conditions", "Clusters across conditions", "Clusters by condition"} <= views


def test_every_file_the_figure_the_report_and_the_api_tell_the_same_answer(
    count_study, open_report
):
    folder, page = count_study.outdir, open_report(count_study)

    def comparable(rows):
        return [(int(name), int(size), list(genes)[:3]) for name, size, genes in rows]

    def of_table(table):
        return comparable(
            zip(
                table["cluster"],
                table["genes"],
                table["leading_genes"].str.split(", "),
                strict=True,
            )
        )

    genes = pd.read_csv(folder / "genes.tsv", sep="\t").query("cluster > 0").sort_values("lead")
    wanted = comparable(
        (name, len(rows), rows["symbol"]) for name, rows in genes.groupby("cluster")
    )
    assert len(wanted) > 3
    assert of_table(pd.read_csv(folder / "clusters.tsv", sep="\t").query("parent.isna()")) == wanted
    assert of_table(pd.read_excel(folder / "results.xlsx", "clusters", engine="openpyxl")) == wanted
    assert of_table(load(folder).answer.clusters.query("parent == ''")) == wanted
    summary = (folder / "summary.txt").read_text(encoding="utf-8")
    drawn = "\n".join(
        re.findall(r">([^<]+)</text>", (folder / "figures/overview.svg").read_text("utf-8"))
    )
    for text, entry in (
        (summary, r"^ +(\d+) +(\d+) .*\n +([^;\n]+)"),
        (drawn, r"^Cluster (\d+): (?:.*\n){1,3}?n = (\d+)\n.*\n(.*)"),
    ):
        entries = re.findall(entry, text, re.MULTILINE)
        assert (
            comparable((name, size, re.findall(r"\w+", names)) for name, size, names in entries)
            == wanted
        )
    rows = (
        (*row.locator("> a").inner_text().split()[:2], row.locator(".tags a").all_inner_texts())
        for row in page.locator("#answer > .group").all()
    )
    assert comparable(rows) == wanted


def test_a_count_of_the_config_opens_into_subclusters(count_study, open_report, tmp_path):
    study, answer = Study(tmp_path), load(count_study.outdir).answer_with(exactly=2)
    study.outdir.mkdir()
    write_report(answer, study.outdir / "report.html")
    page, first = open_report(study), answer.clusters.query("parent != ''").iloc[0]
    expect(page.locator("#findings")).to_contain_text("divided into 2 clusters, as asked")
    row = page.locator("#answer details .group").first
    expect(row).to_be_hidden()
    page.locator("#answer summary").first.click()
    expect(row.locator(".pattern")).to_contain_text(first["pattern"])
    expect(row.locator("canvas").first).to_be_visible()
    row.locator("button").click()
    expect(row.locator(".tags a")).to_have_count(int(first["genes"]))
    row.locator(".tags a").first.click()
    expect(page.locator("#gene-result")).to_contain_text(f"subcluster {first['cluster']}")


def test_a_planted_cluster_is_drawn_as_planted_and_leads_to_its_genes(count_study, open_report):
    page, (scale, genes) = open_report(count_study), recommended(count_study)
    late_repair = count_simulation().planted.loc[lambda planted: planted == 3].index
    cluster = genes.cluster.reindex(late_repair).mode().astype(int).item()
    row = page.locator("#answer > .group").nth(cluster - 1)
    pixels = "(canvas) => [...canvas.getContext('2d').getImageData(0, 0, 6, 1).data]"
    colours = np.reshape(row.locator("canvas").first.evaluate(pixels), (6, 4))
    assert colours[:, 1].argmin() == 5 and colours[5, 0] > colours[5, 2]  # the deepest red
    points = row.locator("path:has(title:text-is('virus'))").get_attribute("d")[1:-2].split("L")
    assert np.argmin([float(point.split(",")[1]) for point in points]) == 5
    leading = row.locator(".tags a").all_inner_texts()
    terms = count_study.table("modules/enrichment.parquet")
    best = terms[(terms.markov_time == scale.markov_time) & (terms.cluster == cluster)].iloc[0]
    expect(row.locator(".top-terms li").first).to_contain_text(best["name"])

    row.locator("> a").click()
    settle(page)
    expect(page.locator("#verdict")).to_contain_text(f"Reproducibility {scale.reproducibility:.2f}")
    assert page.locator("#profile .annotation").all_text_contents() == ["interferon", "virus"]
    assert page.locator("#profile .xtitle").text_content() == "Time (h)"
    listed = cells(page.locator("#gene-list"))
    assert [symbol for _, symbol, _, _ in listed[:8]] == leading
    membership = [float(share) for _, _, share, _ in listed]
    assert sorted(membership) == sorted(genes.membership[genes.cluster == cluster].round(2))
    assert float(cells(page.locator("#terms"))[0][3]) == pytest.approx(best.fold_enrichment, 0.01)
    page.locator("#terms summary").first.click()
    expect(page.locator("#terms .tags a")).to_have_count(int(best.overlap))
    assert set(page.locator("#terms .tags a").all_inner_texts()) == set(best.symbols.split(", "))


def test_genes_that_do_not_change_in_a_condition_are_in_no_cluster(count_study, open_report):
    page = open_report(count_study, "#clusters?condition=0")
    scale, genes = recommended(count_study, "conditions/interferon/response/undirected")
    assert page.locator("#cards button").count() == scale.n_clusters
    whole = download(page, "Download all clusters").set_index("gene")
    assert whole.cluster.to_dict() == genes.cluster[genes.cluster > 0].to_dict()
    search(page, genes.index[genes.cluster == 0][0])
    places = {row[0]: row[2] for row in cells(page.locator("#gene-clusters"))}
    assert places["interferon"] == "no change"
    assert places["all conditions"].startswith("cluster")


def test_any_tested_gene_is_found_by_symbol_with_its_q_values(count_study, open_report):
    page, tests = open_report(count_study), count_study.table("genes/tests.parquet")
    symbols = count_study.table("inputs/gene_symbols.parquet").set_index("gene").symbol
    level = count_study.table("genes/left_out.parquet").query("reason == 'no change'").gene.iloc[0]
    for gene in (tests.gene[tests.q_value.idxmin()], level):
        search(page, symbols[gene].upper())
        expect(page.locator("#gene-title")).to_have_text(f"{symbols[gene]} ({gene})")
        shown, gene_tests = cells(page.locator("#gene-tests"))[1:], tests[tests.gene == gene]
        assert [row[1] for row in shown] == gene_tests.condition.tolist()
        np.testing.assert_allclose([float(row[3]) for row in shown], gene_tests.q_value, rtol=0.06)
        assert page.locator("#gene-courses .curves title").count() == 3
    expect(page.locator("#gene-result")).to_contain_text("not clustered: no change")
    expect(page.locator("#gene-places")).to_be_hidden()


def test_tests_and_differences_are_counted_as_in_the_tables(count_study, open_report):
    page, tests = open_report(count_study, "#tests"), count_study.table("genes/tests.parquet")
    signal = count_study.table("genes/signal.parquet")[["condition", "tested", "changed"]]
    assert [row[:3] for row in cells(page.locator("#signal"))] == signal.astype(str).values.tolist()
    virus = tests.query("test == 'differs' and condition == 'virus'").set_index("gene")
    bars = page.locator("#histograms figure").last.locator("title").all_text_contents()
    assert [int(bar.split()[0]) for bar in bars] == np.histogram(virus.p_value, 20, (0, 1))[
        0
    ].tolist()

    visit(page, "Conditions")
    genes = recommended(count_study)[1]
    differs = (virus.q_value < 0.05) & (virus.log2_change >= np.log2(1.5))
    shares = page.locator(".contrast figure:has(b:text-is('virus')) .share").all_inner_texts()
    expected = 100 * differs[genes.index].groupby(genes.cluster).mean()
    assert [int(share.split("%")[0]) for share in shares] == pytest.approx(
        expected.tolist(), abs=0.51
    )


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


def test_shared_samples_come_once_and_every_covariate_colours_them(count_study, open_report):
    page, counts = open_report(count_study, "#samples"), count_simulation().counts
    assert page.locator("#sample-maps h3").all_inner_texts() == [
        "By time",
        "By condition",
        "By donor",
    ]
    assert page.locator("#plane-2 .scatterlayer .point").count() == counts.shape[1]
    rows = {row[1]: row[2:6] for row in cells(page.locator("#sample-table"))}
    assert rows.keys() == set(counts)
    assert rows["start_0h_D2"][:3] == ["interferon, mock, virus", "0 h", "D2"]
    assert rows["virus_24h_D3"] == ["virus", "24 h", "D3", f"{counts.virus_24h_D3.sum():,}"]


def test_a_silent_condition_is_named_once_and_left_out_of_the_menu(
    count_study, open_report, tmp_path
):
    study = Study(tmp_path)
    shutil.copytree(count_study.outdir, study.outdir)

    def rewrite(name, change):
        change(study.table(f"{name}.parquet")).to_parquet(
            study.outdir / f"{name}.parquet", index=False
        )

    def set_where(rows, **values):
        return lambda t: t.assign(**{k: t[k].mask(t.eval(rows), v) for k, v in values.items()})

    silent = "condition == 'interferon'"
    rewrite("genes/notes", set_where(f"{silent} and code == 'signal'", level="warning"))
    rewrite("genes/status", set_where(silent, status="no change"))
    rewrite("genes/signal", set_where(silent, changed=0, clustered=0, has_signal=False))
    for name in ("sweep", "partitions"):
        rewrite(f"conditions/interferon/response/undirected/{name}", lambda table: table[:0])
    write_report(load(study.outdir).answer, study.outdir / "report.html")
    page = open_report(study)
    expect(page.locator("#findings")).to_contain_text("No signal was found in interferon.")
    expect(page.locator("#warnings")).to_have_count(0)
    visit_every_view(page)
    assert page.locator("#condition option").all_text_contents() == ["virus"]


def test_noise_gets_a_plain_statement_and_no_clusters(silent_study, open_report):
    page = open_report(silent_study)
    tested = silent_study.table("genes/signal.parquet").tested.item()
    expect(page.locator("#findings h2")).to_have_text(
        "There is no signal, so nothing was clustered"
    )
    expect(page.locator("#findings")).to_contain_text(f"0 of {tested} tested genes")
    expect(page.locator("#warnings li")).to_have_text([re.compile("no more than replicates do")])
    assert visit_every_view(page) == ["Overview", "Samples", "Tests", "Contrasts", "Genes"]
    assert page.locator("#histograms figure").count() == 3
    search(page, pd.read_parquet(silent_study.outdir / "genes/tests.parquet").gene[0])
    assert len(cells(page.locator("#gene-tests"))) == 3
