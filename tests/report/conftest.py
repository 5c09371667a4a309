import shutil

import numpy as np
import pandas as pd
import pytest

from browsing import settle
from coexscale import load
from studies import write_study

# A tab remembers how its view was left.
_START_AFRESH = """(address) => {
  for (const tab of document.querySelectorAll("nav a")) tab.hash = tab.hash.split("?")[0];
  location.hash = address;
}"""


@pytest.fixture(scope="session")
def results(study):
    return load(study.outdir)


@pytest.fixture(scope="session")
def bare_study(tmp_path_factory):
    """A minimal study with no selected clustering, and no figures."""
    values = np.random.default_rng(0).normal(size=(21, 4))
    values[0, 1] = np.nan
    study = write_study(
        tmp_path_factory.mktemp("bare"),
        {"{only} $x^$": pd.DataFrame(values, [f"g{k}" for k in range(21)], [1, 2, 2, 4])},
        distances=["response"],
        variants=["undirected"],
        filter={"method": "rank"},
        stability="exact",
        limits={"bhc_genes": 10, "exact_genes": 10},
        scales={"min_plateau": 9},
    )
    return study.make("report.html")


@pytest.fixture(scope="module")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("the report's browser tests need chromium on PATH")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="module")
def pages(browser):
    """Each report's page by its address. A page is slow to start, so tests share it."""
    return {}


@pytest.fixture(scope="module")
def faults():
    return []


@pytest.fixture
def open_report(browser, pages, faults):
    """Opens a study's report. Any error, dialog or request on the way fails the test."""

    def opened(study, address="#overview"):
        url = (study.outdir / "report.html").as_uri()
        if page := pages.get(url):
            page.evaluate(_START_AFRESH, address)
        else:
            page = pages[url] = browser.new_page(viewport={"width": 1400, "height": 900})
            local = (url, "data:", "blob:")
            page.on("console", lambda said: said.type == "error" and faults.append(said.text))
            page.on("pageerror", lambda error: faults.append(error))
            page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
            page.on("request", lambda sent: sent.url.startswith(local) or faults.append(sent.url))
            page.goto(url + address)
        settle(page)
        return page

    yield opened
    found, faults[:] = list(faults), []
    assert found == []
