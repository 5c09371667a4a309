"""What stands beside a cluster in the overview: its curves, its leading genes and its terms."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.ticker import MaxNLocator

from coexscale.figures.overview_page import (
    LINE,
    SMALL,
    Box,
    Page,
    filled,
    width_of,
    wrapped,
)
from coexscale.figures.overview_times import Slot
from coexscale.figures.style import GREY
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


def line_style(course: FittedCourse) -> tuple[float, tuple[float, float]] | str:
    return (0, (2.2, 1.2)) if course.role == "control" else "solid"


def has_bands(courses: Sequence[FittedCourse], slots: Sequence[Slot]) -> bool:
    """Whether to draw bands. More than a few on top of one another would hide the lines."""
    return len(courses) <= _MOST_WITH_BANDS * len(slots)


def draw_curves(
    page: Page,
    box: Box,
    cluster: Cluster,
    courses: Sequence[FittedCourse],
    slots: Sequence[Slot],
    colours: Sequence[str],
) -> None:
    axes = page.panel(box, f"curves {cluster.name}")
    curves = [cluster.curves[course.condition] for course in courses]
    looks = zip(courses, cycle(slots), curves, colours, strict=False)
    banded = has_bands(courses, slots)
    for course, slot, (low, mean, high), line_colour in looks:
        x = slot.places(course.times)
        if banded:
            axes.fill_between(x, low, high, color=line_colour, alpha=0.18, linewidth=0)
        width = 1.0 if len(slots) == 1 else 0.8
        axes.plot(
            x, mean, color=line_colour, lw=width, ls=line_style(course), label=course.condition
        )
    starts, ends = [s.left for s in slots], [s.left + s.width for s in slots]
    axes.hlines([0] * len(slots), starts, ends, "#A6ADBA", linewidth=0.4, zorder=0)
    shown = np.hstack(curves)[slice(None) if banded else 1]
    bottom, top = np.nanmin(shown, initial=-0.01), np.nanmax(shown, initial=0.01)
    margin = 0.07 * (top - bottom)
    axes.set(xlim=(box.left, box.right), ylim=(bottom - margin, top + margin), xticks=[])
    ticks = _ticks(bottom - margin, top + margin, box.height)
    axes.set_yticks(ticks, [f"{tick + 0.0:g}".replace("-", "−") for tick in ticks])
    axes.tick_params(labelsize=SMALL, length=1.5, width=0.4, pad=1)
    axes.spines["bottom"].set_visible(False)
    axes.spines["left"].set_linewidth(0.4)


def describe(
    page: Page, genes: Box, terms: Box, cluster: Cluster, title: str, symbols: np.ndarray
) -> None:
    """Write the title across both boxes, and the cluster's size, genes and terms below it."""
    room = _lines_in(genes)
    heading = wrapped(title, (terms.right - genes.left) / _BOLDER, room - 2)
    room -= len(heading)
    names = (f"{name}," for name in symbols[cluster.leading[:_LISTED_GENES]])
    listed = filled(names, genes.width)[: min(room - 1, _MOST_GENE_LINES)]
    listed[-1] = listed[-1].removesuffix(",")
    enriched = _term_lines(cluster, terms.width, room) if terms.width else []
    y = _first_line(genes, len(heading) + max(1 + len(listed), len(enriched)))
    for line in heading:
        page.say(genes.left, y, line, weight="bold")
        y += LINE
    page.say(genes.left, y, size := f"n = {len(cluster.rows):,}", SMALL, color=GREY)
    if np.isfinite(cluster.reproducibility):
        trust = f"reproducibility {cluster.reproducibility:.2f}{'†' * bool(cluster.is_doubtful)}"
        after = genes.left + width_of(size, SMALL) + 0.06
        page.say(after, y, trust, SMALL, color=_DOUBT if cluster.is_doubtful else GREY)
    for place, line in enumerate(listed, 1):
        page.say(genes.left, y + place * LINE, line, style="italic")
    if terms.width and not enriched:
        page.say(terms.left, y, "none", color=GREY)
    for place, (text, q_value) in enumerate(enriched):
        page.say(terms.left + _INDENT * (q_value is None), y + place * LINE, text)
        if q_value is not None:
            page.say(terms.right, y + place * LINE, _q_text(q_value), SMALL, ha="right", color=GREY)


def _term_lines(cluster: Cluster, width: float, room: int) -> list[tuple[str, float | None]]:
    """The lines of as many terms as fit whole. Only the first term is ever shortened."""
    lines: list[tuple[str, float | None]] = []
    room = min(room, _MOST_TERM_LINES)
    best = zip(cluster.terms["name"][:_MOST_TERMS], cluster.terms["q_value"], strict=False)
    for name, q_value in best:
        name_lines = wrapped(name, width - _Q_WIDTH - _INDENT, None if lines else room) or [""]
        if len(lines) + len(name_lines) > room:
            break
        lines += [(name_lines[0], q_value), *((more, None) for more in name_lines[1:])]
    return lines


def terms_width(clusters: Sequence[Cluster]) -> float:
    """The width that the terms would need without line breaks."""
    names = (name for cluster in clusters for name in cluster.terms["name"][:_MOST_TERMS])
    return max((max(width_of(name), 0.6) + _Q_WIDTH + 2 * _INDENT for name in names), default=0)


def _lines_in(box: Box) -> int:
    return max(int(box.height / LINE - 0.3), 3)


def _first_line(box: Box, lines: int) -> float:
    return box.top + (box.height - (lines - 1) * LINE) / 2


def _q_text(value: float) -> str:
    if value < 1e-99:
        return "<1e−99"
    return f"{value:.3f}" if value >= 0.001 else f"{value:.0e}".replace("-0", "-").replace("-", "−")


def _ticks(bottom: float, top: float, height: float) -> np.ndarray:
    """Round values a line or more apart, and always one besides 0 to give the scale."""
    most = int(np.clip(height / (1.7 * LINE), 2, 4))
    ticks = np.array(MaxNLocator(most, steps=[1, 2, 5], min_n_ticks=2).tick_values(bottom, top))
    ticks = ticks[(bottom <= ticks) & (ticks <= top)]
    if np.diff(ticks).min(initial=np.inf) / (top - bottom) * height >= 0.8 * LINE:
        return ticks
    ends = ticks[[0, -1]]
    return (
        ends if np.ptp(ends) / (top - bottom) * height >= 0.8 * LINE else ends[[abs(ends).argmax()]]
    )
