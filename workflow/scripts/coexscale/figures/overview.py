"""The overview figure: a heat map in cluster order, with each cluster described beside it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from coexscale.errors import InputError
from coexscale.figures import overview_heat as heat
from coexscale.figures import overview_rows as beside
from coexscale.figures import overview_times as times
from coexscale.figures.overview_look import Look
from coexscale.figures.overview_page import (
    INK,
    LINE,
    SMALL,
    Box,
    Page,
    styled,
    truncated,
    width_of,
    wrapped,
)
from coexscale.figures.style import GREY, WIDTH
from coexscale.inputs.messages import counted
from coexscale.pipeline.job import Job, Outputs
from coexscale.results.answer import Answer, Cluster
from coexscale.results.courses import FittedCourse
from coexscale.text.reasons import reason

# All in inches. A journal's page takes 247 mm, which holds 25 clusters.
TALLEST = 9.7
_LOWEST_ROW, _HIGHEST_ROW, _USUAL_BODY = 0.305, 1.15, 6.8
_MARGIN, _SPACE = 0.08, 0.1
_NUMBER, _FUNNEL, _TICKS, _GENES = 0.13, 0.31, 0.22, 1.4
_KEY_AND_TITLE = 1.6
_SHADES = ("#EEF0F4", "#F8F9FB")
_TEXT_WIDTH = WIDTH - 2 * _MARGIN
_MOST_MESSAGES = 12


class _Columns(NamedTuple):
    """The figure's columns, each as its left edge and its width."""

    heat: tuple[float, float]
    curves: tuple[float, float]
    genes: tuple[float, float]
    terms: tuple[float, float]


def plot_overview(job: Job) -> Outputs:
    return dict.fromkeys(job.task.writes, overview_figure(Answer(job)).write)


def overview_figure(answer: Answer, look: Look | None = None) -> Page:
    """Draw the answer or, if it has no clusters, a page that says why."""
    with styled():
        return _overview(answer, look or Look()) if answer.within() else _statement(answer)


def _statement(answer: Answer) -> Page:
    signal = answer.run.columns("genes/signal")
    messages = [
        f"{name}: {message}"
        for name, message in zip(signal["condition"], signal["message"], strict=True)
        if answer.condition in (None, name)
    ]
    texts = [reason(answer.facts), *messages[:_MOST_MESSAGES]]
    lines = [line for text in texts for line in wrapped(text, _TEXT_WIDTH, size=8)]
    page = Page(0.55 + 0.16 * len(lines))
    page.say(_MARGIN, 0.2, "No clusters to show", 10, weight="bold")
    for place, line in enumerate(lines):
        page.say(_MARGIN, 0.47 + 0.16 * place, line, 8)
    return page


def _overview(answer: Answer, look: Look) -> Page:
    clusters, courses, marks = answer.within(look.parent), look.ordered(answer.courses), look.marks
    members, is_overlaid = [cluster.rows for cluster in clusters], times.can_overlay(courses)
    by_name = beside.course_colours(answer.courses, look.colours)
    colours = [by_name[course.condition] for course in courses]
    columns = _columns(courses, is_overlaid, beside.terms_width(clusters), marks)
    blocks = times.side_by_side(courses, *columns.heat)
    slots = (times.one_slot if is_overlaid else times.side_by_side)(courses, *columns.curves)
    notes_left = columns.heat[0] + _KEY_AND_TITLE
    caption = _caption(answer, clusters, beside.has_bands(courses, slots))
    notes = wrapped(caption, WIDTH - _MARGIN - notes_left)
    above_curves = LINE * len(courses) if is_overlaid else times.names_height(courses, slots)
    top = _MARGIN + max(times.names_height(courses, blocks), above_curves, 2 * LINE) + 0.04
    key_top = max(map(times.times_height, (blocks, slots))) + 0.07
    below = key_top + LINE * max(len(notes), 2.3)
    body = _body_height(len(clusters), len(marks), TALLEST - top - below)
    page, bottom = Page(top + body + below), top + body

    box = Box(columns.heat[0], top, columns.heat[1], body)
    spans = heat.cluster_spans(box, list(map(len, members)))
    key = Box(box.left + 0.12, bottom + key_top, 0.8, 0.06)
    heat.draw_heat_map(page, box, key, courses, members, blocks, spans, not answer.start)
    if marks:
        heat.mark_genes(page, box, members, spans, marks)
    step = body / len(clusters)
    for place, (cluster, span) in enumerate(zip(clusters, spans, strict=True)):
        row = Box(box.right + _FUNNEL, top + place * step, 0, step)
        _shade(page, box.right, span, row, _SHADES[place % 2])
        if np.ptp(span) > 0.7 * LINE and width_of(cluster.name, SMALL) < _NUMBER + 0.02:
            middle = box.right + _NUMBER / 2 + 0.005
            page.say(middle, span.mean(), cluster.name, SMALL, ha="center")
        curves, genes, terms = (Box(left, row.top, width, step) for left, width in columns[1:])
        inset = min(0.1 * step + 0.005, 0.07)
        curves = curves._replace(top=row.top + inset, height=step - 2 * inset)
        beside.draw_curves(page, curves, cluster, courses, slots, colours)
        kind = "Subcluster" if cluster.parent else "Cluster"
        title = f"{kind} {cluster.name}: {look.names.get(cluster.name, cluster.pattern)}"
        beside.describe(page, genes, terms, cluster, title, answer.symbols)

    times.name_slots(page, courses, blocks, top - 0.03, [INK] * len(courses))
    if is_overlaid:
        _legend(page, courses, colours, columns.curves, top - 0.03)
    else:
        times.name_slots(page, courses, slots, top - 0.03, colours)
    _headings(page, columns, top - 0.03 - LINE / 2, not answer.start)
    for column_slots in (blocks, slots):
        times.label_times(page, courses, column_slots, bottom + 0.01)
    for place, line in enumerate(notes):
        page.say(notes_left, key.top + key.height / 2 + place * LINE, line, color=GREY)
    return page


def _columns(
    courses: Sequence[FittedCourse], is_overlaid: bool, terms_width: float, marks: Mapping[int, str]
) -> _Columns:
    left = _MARGIN
    if marks:
        left += min(max(map(width_of, marks.values())), heat.LONGEST_MARK) + heat.LEADER
    genes = _GENES if terms_width else 1.8 * _GENES
    free = WIDTH - _MARGIN - left - _FUNNEL - _TICKS - genes - 2 * _SPACE
    terms = min(terms_width, free * (0.44 if is_overlaid else 0.34))
    heat_map = (free - terms) * (0.5 + 0.025 * (len(courses) - 1) * is_overlaid)
    curves = free - terms - heat_map
    curves_left = left + heat_map + _FUNNEL + _TICKS
    genes_left = curves_left + curves + _SPACE
    terms_left = genes_left + genes + _SPACE / 2
    return _Columns(
        (left, heat_map), (curves_left, curves), (genes_left, genes), (terms_left, terms)
    )


def _body_height(clusters: int, marks: int, room: float) -> float:
    """The height of all rows. Too many clusters make the page taller, never the text smaller."""
    wanted = np.clip(_USUAL_BODY, clusters * 1.35 * _LOWEST_ROW, clusters * _HIGHEST_ROW)
    most = max(room, clusters * _LOWEST_ROW)
    if marks * LINE > most:
        raise InputError(f"{marks} marked genes do not fit. Mark up to {int(most / LINE)}.")
    return min(max(wanted, marks * LINE), most)


def _shade(page: Page, start: float, span: np.ndarray, row: Box, colour: str) -> None:
    """A band from the cluster's block of the heat map to the end of its row."""
    along = np.linspace(0, 1, 16)
    eased = along**2 * (3 - 2 * along)
    x = np.r_[start + 0.01, np.linspace(start + _NUMBER, row.left, len(along)), WIDTH - _MARGIN]
    upper, lower = (
        np.r_[edge, edge + eased * (target - edge), target]
        for edge, target in zip(span, (row.top + 0.006, row.bottom - 0.006), strict=True)
    )
    page.paper.fill_between(x, upper, lower, facecolor=colour, edgecolor="#C9CED7", linewidth=0.3)


def _legend(
    page: Page,
    courses: Sequence[FittedCourse],
    colours: Sequence[str],
    column: tuple[float, float],
    y: float,
) -> None:
    left, width = column
    for place, course in enumerate(courses):
        line_y = y - (len(courses) - place - 0.5) * LINE
        ends = [left + 0.04, left + 0.2]
        page.paper.plot(
            ends, [line_y, line_y], color=colours[place], ls=beside.line_style(course), lw=1
        )
        page.say(left + 0.24, line_y, truncated(course.condition, width - 0.2))


def _headings(page: Page, columns: _Columns, y: float, is_log_ratio: bool) -> None:
    for rise, word in enumerate(["ratio", "log2"] if is_log_ratio else ["change", "log2 fold"]):
        page.say(columns.curves[0] - 0.03, y - rise * LINE, word, ha="right")
    page.say(columns.genes[0], y, "Pattern and leading genes", weight="bold")
    if columns.terms[1]:
        page.say(columns.terms[0], y, "Enriched terms", weight="bold")
        page.say(sum(columns.terms), y, "q", ha="right", weight="bold")


def _caption(answer: Answer, clusters: Sequence[Cluster], has_bands: bool) -> str:
    facts, parent = answer.facts, clusters[0].parent
    text = f"{counted(sum(len(cluster.rows) for cluster in clusters), 'gene')} in "
    if parent:
        text += f"{counted(len(clusters), 'subcluster')} of cluster {parent}."
    else:
        reproducibility = facts["reproducibility"]
        text += counted(len(clusters), "cluster")
        text += "." if reproducibility is None else f"; reproducibility {reproducibility:.2f}."
    if (advice := facts.get("instead_of")) and not advice["clusters"]:
        text += f" {reason(advice)}"
    elif facts["code"] == "nearest":
        text += " This is not the recommended clustering."
    if any(cluster.is_doubtful for cluster in clusters):
        text += " † marks a cluster that is not reproducible."
    bands = ", and bands hold the middle half of the genes" * has_bands
    quantity = f"log2 fold change from {answer.start}" if answer.start else "log2 ratio"
    text += f" Lines are the mean {quantity}{bands}. Each cluster has its own y axis."
    if any(course.role == "control" for course in answer.courses):
        text += " Patterns describe the difference from the control."
    if any(course.below_limit.any() for course in answer.courses):
        text += " Black marks values below the limit of detection; the lines use that limit."
    return text
