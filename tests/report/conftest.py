import os
import shutil

import numpy as np
import pandas as pd
import pytest
from coexscale.results.run import Run

from studies import write_study


@pytest.fixture
def results(study):
    return Run(study.outdir)


@pytest.fixture(scope="session")
def bare_study(tmp_path_factory):
    """A minimal study with no selected clustering, run while no figure can be drawn."""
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
    breaker = tmp_path_factory.mktemp("breaker")
    blocked = "import sys; sys.modules['matplotlib.backends.backend_pdf'] = None"
    (breaker / "sitecustomize.py").write_text(blocked)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(breaker), prepend=os.pathsep)
        study.run(succeeds=False)
    return study


@pytest.fixture
def bare_results(bare_study):
    return Run(bare_study.outdir)


@pytest.fixture(scope="module")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("the report's browser tests need chromium on PATH")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def open_report(browser):
    """Opens a study's report. Any error, dialog or request on the way fails the test."""
    context, faults = browser.new_context(viewport={"width": 1400, "height": 900}), []

    def opened(study, address="#overview"):
        page, url = context.new_page(), (study.outdir / "report.html").as_uri()
        local = (url, "data:", "blob:")
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: sent.url.startswith(local) or faults.append(sent.url))
        page.goto(url + address)
        page.wait_for_selector("body[data-shown]")
        return page

    yield opened
    context.close()
    assert faults == []
