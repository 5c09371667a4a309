"""Using report.html as a reader would."""

import re

import pandas as pd

_NOT_IN_THE_GLOSSARY = r"\b(modules?|partitions|scales|recommended scale|robust|log2 change)\b"


def settle(page):
    page.wait_for_function("() => document.body.dataset.shown === location.hash")


def search(page, query):
    page.get_by_label("Gene id or symbol").fill(query)
    page.keyboard.press("Enter")
    settle(page)


def download(page, button):
    with page.expect_download() as saved:
        page.get_by_role("button", name=button).click()
    return read_tsv(saved.value.path())


def read_tsv(path):
    return pd.read_csv(path, sep="\t", dtype={"gene": str})


def visit(page, name):
    page.locator("nav").get_by_role("link", name=name, exact=True).click()
    settle(page)


def visit_every_view(page, never=None):
    """Open every view, and check for empty charts, missing values, stray terms and overflow."""
    names = [name.strip() for name in page.locator("nav a").all_text_contents()]
    for name in names:
        visit(page, name)
        assert page.locator("section:visible").count() == 1
        assert page.locator("div.chart:visible:empty").count() == 0
        text = page.locator("main").inner_text()
        assert not re.search(r"\b(NaN|nan|undefined|null)\b|(?<![\d,.])1 (gene|cluster)s", text)
        assert not re.search(_NOT_IN_THE_GLOSSARY, text, re.IGNORECASE)
        assert not (never and re.findall(never, text))
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    return names


def cells(table):
    return table.locator("tbody tr").evaluate_all(
        "rows => rows.map((row) => [...row.cells].map((cell) => cell.innerText))"
    )
