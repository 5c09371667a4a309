"""What stands beside a cluster in the overview: its curves, its leading genes and its terms."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from coexscale.figures.overview_times import TimeAxis
from coexscale.figures.page import LINE, SMALL, Box, Page, filled, truncated, width_of, wrapped
from coexscale.figures.style import GREY, round_ticks
from coexscale.results.answer import Cluster
from coexscale.results.courses import FittedCourse
from coexscale.results.legend import colour

_MOST_GENE_LINES, _MOST_TERM_LINES = 3, 7
_MOST_TERMS = 5
_Q_WIDTH, _INDENT = 0.36, 0.06
_MOST_WITH_BANDS = 3
_LISTED_GENES = 20
_BOLDER = 1.14  # than the plain text that `wrapped` measures
_DOUBT = "#B2182B"


def course_colours(courses: Sequence[FittedCourse], chosen: Mapping[str, str]) -> dict[str, str]:
    """Each condition's colour. One control is grey; several take their conditions' colours."""
    colours = {course.condition: colour(k) for k, course in enumerate(courses)} | dict(chosen)
    served = {course.against: colours[course.condition] for course in reversed(courses)}
    mocks = [course.condition for course in courses if course.role == "control"]
    colours |= {mock: served[mock] if len(mocks) > 1 else GREY for mock in mocks}
    return colours | dict(chosen)


def has_bands(axis: TimeAxis) -> bool:
    """Whether to draw bands. More than a few on top of one another would hide the lines."""
    return len(axis.courses) <= _MOST_WITH_BANDS * len(axis.lefts)


def draw_key(page: Page, axis: TimeAxis, y: float, colours: Mapping[str, str]) -> None:
    """List the overlaid conditions above `y`."""
    left, top = axis.column.left, y - (len(axis.courses) - 0.5) * LINE
    for place, course in enumerate(axis.courses):
        y, look = top + place * LINE, _line(course, colours)
        page.paper.plot([left + 0.04, left + 0.2], [y, y], lw=1, **look)
        page.say(left + 0.24, y, truncated(course.condition, axis.width - 0.2))


def _line(course: FittedCourse, colours: Mapping[str, str]) -> dict[str, Any]:
    dashes = (0, (2.2, 1.2)) if course.role == "control" else "solid"
    return {"color": colours[course.condition], "ls": dashes, "label": course.condition}


def draw_curves(
    page: Page, box: Box, cluster: Cluster, axis: TimeAxis, colours: Mapping[str, str]
) -> None:
    axes, slots = page.panel(box, f"curves {cluster.name}"), len(axis.lefts)
    curves = [cluster.curves[course.condition] for course in axis.courses]
    for place, (course, (low, mean, high)) in enumerate(zip(axis.courses, curves, strict=True)):
        x, look = axis.places(place % slots, course.times), _line(course, colours)
        if has_bands(axis):
            axes.fill_between(x, low, high, color=look["color"], alpha=0.18, linewidth=0)
        axes.plot(x, mean, lw=1.0 if slots == 1 else 0.8, **look)
    axes.hlines([0] * slots, axis.lefts, axis.lefts + axis.width, "#A6ADBA", lw=0.4, zorder=0)
    shown = np.hstack(curves)[slice(None) if has_bands(axis) else 1]
    bottom, top = np.nanmin(shown, initial=-0.01), np.nanmax(shown, initial=0.01)
    margin = 0.07 * (top - bottom)
    axes.set(xlim=(box.left, box.right), ylim=(bottom - margin, top + margin), xticks=[])
    ticks = _ticks(bottom - margin, top + margin, box.height)
    axes.set_yticks(ticks, [f"{tick + 0.0:g}".replace("-", "−") for tick in ticks])
    axes.spines["bottom"].set_visible(False)
    axes.spines["left"].set_linewidth(0.4)


def describe(
    page: Page, genes: Box, terms: Box, cluster: Cluster, title: str, symbols: np.ndarray
) -> None:
    """Write the title across both boxes, and the cluster's size, genes and terms below it."""
    room = max(int(genes.height / LINE - 0.3), 3)
    heading = wrapped(title, (terms.right - genes.left) / _BOLDER, room - 2)
    room -= len(heading)
    names = (f"{name}," for name in symbols[cluster.leading[:_LISTED_GENES]])
    listed = filled(names, genes.width)[: min(room - 1, _MOST_GENE_LINES)]
    listed[-1] = listed[-1].removesuffix(",")
    enriched = [*_fitting_terms(cluster, terms.width, min(room, _MOST_TERM_LINES))]
    lines = len(heading) + max(1 + len(listed), sum(len(name) for name, _ in enriched))
    y = genes.top + (genes.height - (lines - 1) * LINE) / 2
    page.say(genes.left, y, *heading, weight="bold")
    y += len(heading) * LINE
    page.say(genes.left, y, count := f"n = {len(cluster.rows):,}", size=SMALL, color=GREY)
    if np.isfinite(cluster.reproducibility):
        trust = f"reproducibility {cluster.reproducibility:.2f}{'†' * bool(cluster.is_doubtful)}"
        after = genes.left + width_of(count, SMALL) + 0.06
        page.say(after, y, trust, size=SMALL, color=_DOUBT if cluster.is_doubtful else GREY)
    page.say(genes.left, y + LINE, *listed, style="italic")
    if terms.width and not enriched:
        page.say(terms.left, y, "none", color=GREY)
    for (first, *more), q_value in enriched:
        page.say(terms.left, y, first)
        page.say(terms.right, y, _q_text(q_value), size=SMALL, ha="right", color=GREY)
        page.say(terms.left + _INDENT, y + LINE, *more)
        y += (1 + len(more)) * LINE


def _fitting_terms(cluster: Cluster, width: float, room: int) -> Iterator[tuple[list[str], float]]:
    """The lines and q-values of as many terms as fit whole. Only the first is ever shortened."""
    for place, name in enumerate(cluster.terms["name"][:_MOST_TERMS]):
        lines = wrapped(name, width - _Q_WIDTH - _INDENT, None if place else room) or [""]
        if (room := room - len(lines)) < 0:
            return
        yield lines, cluster.terms["q_value"][place]


def terms_width(clusters: Sequence[Cluster]) -> float:
    """The width that the terms would need without line breaks."""
    names = (name for cluster in clusters for name in cluster.terms["name"][:_MOST_TERMS])
    return max((max(width_of(name), 0.6) + _Q_WIDTH + 2 * _INDENT for name in names), default=0)


def _q_text(value: float) -> str:
    if value < 1e-99:
        return "<1e−99"
    return f"{value:.3f}" if value >= 0.001 else f"{value:.0e}".replace("-0", "-").replace("-", "−")


def _ticks(bottom: float, top: float, height: float) -> np.ndarray:
    """Round values a line or more apart, and always one besides 0 to give the scale."""
    ticks = round_ticks(bottom, top, int(np.clip(height / (1.7 * LINE), 2, 4)))
    for choice in (ticks, ticks[[0, -1]]):
        if (np.diff(choice) / (top - bottom) * height >= 0.8 * LINE).all():
            return choice
    return ticks[[abs(ticks).argmax()]]
