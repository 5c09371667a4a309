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


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_what_the_plain_table_gives(drafts, name):
    write, kind, has_covariate = LAYOUTS[name]
    draft = drafts.init(*write())
    assert not draft.questions, draft.printed
    drafted = draft.study()
    save(wide("s{n}", kind), "plain.tsv")
    save(
        DESIGN.assign(
            condition=DESIGN.c, file="plain.tsv", column=wide("s{n}").columns, time=DESIGN.t
        ),
        "plain_sheet.tsv",
    )
    expected = drafts.read({"samples": "plain_sheet.tsv", "values": kind})
    assert drafted.kind == kind, draft.printed
    assert drafted.genes.tolist() == expected.genes.tolist(), draft.printed
    assert by_cell(drafted).keys() == by_cell(expected).keys(), draft.printed
    for cell, values in by_cell(expected).items():
        np.testing.assert_allclose(by_cell(drafted)[cell], values, atol=1e-9)
    assert len(drafted.covariates) >= has_covariate, draft.printed
    assert "mock" in min(drafted.comparisons.controls.values()), draft.printed
    assert draft.printed.count("warning") == (name == "nf_core_transcript_counts"), draft.printed
