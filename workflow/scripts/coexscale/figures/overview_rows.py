"""What stands beside a cluster in the overview: its curves, its typical genes and its terms."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.ticker import MaxNLocator

from coexscale.figures.overview_page import (
    LINE,
    NORMAL,
    SMALL,
    Box,
    Page,
    filled,
    width_of,
    wrapped,
)
from coexscale.figures.overview_times import Slot
from coexscale.figures.style import GREY
from coexscale.results.answer import Course
from coexscale.results.digest import Digest
from coexscale.results.legend import colour

_MOST_GENE_LINES, _MOST_TERM_LINES = 3, 7
_MOST_TERMS = 5
_Q_WIDTH, _INDENT = 0.36, 0.06
_MOST_WITH_BANDS = 3


def course_colours(courses: Sequence[Course]) -> list[str]:
    """A control is grey. Of several, each takes the colour of a condition that it serves."""
    colours = {course.condition: colour(k) for k, course in enumerate(courses)}
    served = {course.against: colours[course.condition] for course in reversed(courses)}
    mocks = [course.condition for course in courses if course.role == "control"]
    colours |= {mock: served[mock] if len(mocks) > 1 else GREY for mock in mocks}
    return list(colours.values())


def line_style(course: Course) -> tuple[float, tuple[float, float]] | str:
    return (0, (2.2, 1.2)) if course.role == "control" else "solid"


def has_bands(courses: Sequence[Course], slots: Sequence[Slot]) -> bool:
    """More than a few on top of one another would hide the lines."""
    return len(courses) <= _MOST_WITH_BANDS * len(slots)


def draw_curves(
    page: Page, box: Box, cluster: Digest, courses: Sequence[Course], slots: Sequence[Slot]
) -> None:
    axes = page.panel(box, f"curves {cluster.number}")
    looks = zip(courses, cycle(slots), cluster.curves, course_colours(courses), strict=False)
    banded = has_bands(courses, slots)
    for course, slot, (low, mean, high), own in looks:
        x = slot.places(course.times)
        if banded:
            axes.fill_between(x, low, high, color=own, alpha=0.18, linewidth=0)
        width = 1.0 if len(slots) == 1 else 0.8
        axes.plot(x, mean, color=own, lw=width, ls=line_style(course), label=course.condition)
    starts, ends = [s.left for s in slots], [s.left + s.width for s in slots]
    axes.hlines([0] * len(slots), starts, ends, "#A6ADBA", linewidth=0.4, zorder=0)
    shown = np.hstack(cluster.curves)[slice(None) if banded else 1]
    bottom, top = np.nanmin(shown, initial=-0.01), np.nanmax(shown, initial=0.01)
    margin = 0.07 * (top - bottom)
    axes.set(xlim=(box.left, box.right), ylim=(bottom - margin, top + margin), xticks=[])
    ticks = _ticks(bottom - margin, top + margin, box.height)
    axes.set_yticks(ticks, [f"{tick + 0.0:g}".replace("-", "−") for tick in ticks])
    axes.tick_params(labelsize=SMALL, length=1.5, width=0.4, pad=1)
    axes.spines["bottom"].set_visible(False)
    axes.spines["left"].set_linewidth(0.4)


def list_genes(page: Page, box: Box, cluster: Digest, noun: str) -> None:
    room = min(_lines_in(box) - 1, _MOST_GENE_LINES)
    lines = filled((f"{name}," for name in cluster.typical), box.width)[:room]
    lines[-1] = lines[-1].removesuffix(",")
    y = _first_line(box, 1 + len(lines))
    name, size = f"{noun.capitalize()} {cluster.number}", len(cluster.rows)
    page.say(box.left, y, name, weight="bold")
    after = box.left + width_of(name, NORMAL, "bold") + 0.04
    page.say(after, y, f"n = {size:,}", color=GREY)
    for place, line in enumerate(lines, 1):
        page.say(box.left, y + place * LINE, line, style="italic")


def list_terms(page: Page, box: Box, cluster: Digest) -> None:
    """As many as fit whole. Only the first is ever shortened."""
    room = min(_lines_in(box), _MOST_TERM_LINES)
    lines: list[tuple[str, float | None]] = []
    width = box.width - _Q_WIDTH - _INDENT
    for name, q_value in sorted(list(cluster.terms.items())[:_MOST_TERMS], key=lambda t: t[1]):
        own = wrapped(name, width, None if lines else room) or [""]
        if len(lines) + len(own) > room:
            break
        lines += [(own[0], q_value), *((more, None) for more in own[1:])]
    y = _first_line(box, len(lines) or 1)
    if not lines:
        page.say(box.left, y, "none", color=GREY)
    for place, (text, q_or_none) in enumerate(lines):
        page.say(box.left + _INDENT * (q_or_none is None), y + place * LINE, text)
        if q_or_none is not None:
            page.say(box.right, y + place * LINE, _q(q_or_none), SMALL, ha="right", color=GREY)


def terms_width(clusters: Sequence[Digest]) -> float:
    """What the terms would take without breaking a line."""
    names = (name for own in clusters for name in list(own.terms)[:_MOST_TERMS])
    return max((max(width_of(name), 0.6) + _Q_WIDTH + 2 * _INDENT for name in names), default=0)


def _lines_in(box: Box) -> int:
    return max(int(box.height / LINE - 0.4), 3)


def _first_line(box: Box, lines: int) -> float:
    return box.top + (box.height - (lines - 1) * LINE) / 2


def _q(value: float) -> str:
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
