"""What the report and the figures choose to show."""

import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy

from coexscale import cluster_study
from coexscale.network.layout import draw_network
from coexscale.pipeline.job import Job
from coexscale.report.comparisons import leaf_order
from coexscale.report.page import write_report
from coexscale.report.terms import TermLists
from coexscale.results.answer import Answer
from coexscale.results.courses import courses_of
from coexscale.results.sweeps import Partition, SweepTables, displayed_rows


@pytest.mark.parametrize(
    ("counts", "selected", "genes", "expected"),
    [
        ([300, 75, 22, 6, 2], [2], 1000, [2, 6, 22, 75]),
        ([300, 75, 22, 18, 5, 4], [4, 22], 1000, [4, 22, 75]),
        ([50, 21, 5, 2], [], 100, [5, 21]),
        ([9, 1], [], 10, [9]),
    ],
)
def test_other_scales_are_offered_only_where_they_add_something(counts, selected, genes, expected):
    counts = np.array(counts)
    summary = {"n_clusters": counts, "selected": np.isin(counts, selected), "mean_vi": 0 * counts}
    assert counts[displayed_rows(summary, genes)].tolist() == expected


def test_clusters_that_merge_are_placed_together():
    coarse, fine = (
        Partition(np.array(labels), np.ones(6), np.ones(6), row=row)
        for row, labels in enumerate(([0, 0, 0, 0, 1, 1], [0, 0, 0, 2, 1, 1]))
    )
    sweep = SweepTables("unread", "unread")
    vars(sweep)["displayed"] = [coarse, fine]
    assert sweep.places(fine).tolist() == [0, 2, 1]


def test_layout_parts_two_cliques_and_leaves_out_a_flat_gene():
    first, second = np.triu_indices(40, 1)
    kept = (first // 20 == second // 20) | (second - first == 39)
    ends = {"source": first[kept] + 1, "target": second[kept] + 1}
    steps = (second - first)[kept]
    values = np.random.default_rng(0).normal(size=(41, 3))
    drawing = draw_network(ends | {"distance": steps}, values, seed=0)
    assert np.isnan(drawing.places[0])
    assert drawing.nearest[:2].tolist() == [[-1] * 5, [2, 3, 4, 5, 6]]
    cliques = drawing.places[1:].reshape(2, 20)
    assert abs(np.diff(cliques.mean(axis=1))) > 3 * cliques.std(axis=1).max()


def test_near_identical_terms_are_listed_under_their_best_one(results):
    lists = TermLists(results)
    first, second, third = results.columns("inputs/terms")["term"][:3]
    enrichment = {
        "cluster": [1, 1, 1, 2],
        "term": [first, second, third, second],
        "folded_under": ["", "", first, ""],
        **{name: [1] * 4 for name in ("overlap", "term_size", "fold_enrichment", "q_value")},
    }
    clusters = lists.of({name: np.array(column) for name, column in enrichment.items()}, 3)
    ids = [term for term, _, _ in lists.listed()]
    listed = [[(ids[row[0]], [ids[k] for k in row[-1]]) for row in c["best"]] for c in clusters]
    assert listed == [[(first, [third]), (second, [])], [(second, [])], []]


def test_curves_keep_the_gap_in_level_between_conditions():
    values = np.array(
        [[5, 6, 7, 8, 9, 11], [np.nan] * 3 + [3, 5, 4], [1, 2, 4, 1, 2, 4], [4, 2, 1, 4, 2, 1]]
    )
    frame = pd.DataFrame(values.repeat(2, axis=1), list("wxyz")).add_prefix("s")
    frame += np.resize([0.01, -0.01], 12)
    sheet = {"condition": np.repeat(["a", "b"], 6), "time": np.tile([0, 0, 1, 1, 2, 2], 2)}
    run = cluster_study(frame, pd.DataFrame(sheet, frame.columns), values="log_intensity")
    shown = [course.profiles for course in courses_of(run, None, np.array(["w", "x"], object))]
    np.testing.assert_allclose(
        shown, [[[0, 1, 2], [np.nan] * 3], [[3, 4, 6], [0, 2, 1]]], atol=1e-9
    )


def test_conditions_are_ordered_as_scipy_draws_their_tree():
    tree, leaves = hierarchy.average(np.random.default_rng(0).random((7, 2))), list("abcdefg")
    merges = dict(zip(("left", "right"), tree[:, :2].T.astype(int), strict=True))
    assert leaf_order(merges, leaves) == [leaves[k] for k in hierarchy.leaves_list(tree)]


def test_report_is_the_same_bytes_when_written_again(study, tmp_path):
    job = Job(study.outdir, study.plan().makers["report.html"])
    write_report(Answer(job), tmp_path / "report.html")
    assert (tmp_path / "report.html").read_bytes() == (study.outdir / "report.html").read_bytes()
