import numpy as np
import pytest

from layouts import DESIGN, LAYOUTS, save, wide


def by_cell(study):
    """Each gene's sorted values at each condition and time, whatever the names and the unit."""
    return {
        (
            next((c for c in ("mock", "virus") if c in course.condition), course.condition),
            round(24 * time / course.times.max()),
        ): np.sort(study.values[:, course.columns[course.times == time]])
        for course in study.courses
        for time in np.unique(course.times)
    }


@pytest.fixture(scope="module")
def plain_studies():
    """By kind of values. Each is read by the first test that needs it."""
    return {}


def read_plain(drafts, kind):
    table = wide("s{n}", kind)
    sheet = {"condition": DESIGN.c, "column": table.columns, "time": DESIGN.t}
    save(DESIGN.assign(file=save(table, "plain.tsv"), **sheet), "plain_sheet.tsv")
    return drafts.read({"samples": "plain_sheet.tsv", "values": kind})


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_what_the_plain_table_gives(drafts, plain_studies, name):
    write, kind, has_covariate = LAYOUTS[name]
    draft = drafts.init(*write())
    assert not draft.questions, draft.printed
    drafted = draft.study()
    if kind not in plain_studies:
        plain_studies[kind] = read_plain(drafts, kind)
    expected = plain_studies[kind]
    assert drafted.kind == kind, draft.printed
    assert drafted.genes.tolist() == expected.genes.tolist(), draft.printed
    cells = by_cell(drafted)
    assert cells.keys() == by_cell(expected).keys(), draft.printed
    for cell, values in by_cell(expected).items():
        np.testing.assert_allclose(cells[cell], values, atol=1e-9)
    assert len(drafted.covariates) >= has_covariate, draft.printed
    assert "mock" in min(drafted.comparisons.controls.values()), draft.printed
    assert draft.printed.count("warning") == (name == "nf_core_transcript_counts"), draft.printed
