"""Conditions and their times across a column of the overview, and the labels for both."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coexscale.figures.overview_page import (
    INK,
    LINE,
    NORMAL,
    SMALL,
    Page,
    truncated,
    width_of,
    wrapped,
)
from coexscale.results.courses import FittedCourse

_MOST_OVERLAID = 5
_GAP, _MOST_OF_GAPS = 0.035, 0.12  # inches, and the share of the width
_UPRIGHT_TEXT = 0.085  # the width of a line that is turned upright
_LONGEST_UPRIGHT = 1.0
_TICK = 0.025
_NARROWEST_TICKED = 0.3


@dataclass(frozen=True)
class Slot:
    """A stretch of a column with evenly spaced times, so that early ones do not crowd together."""

    left: float
    width: float
    times: np.ndarray

    @property
    def middle(self) -> float:
        return self.left + self.width / 2

    def places(self, times: np.ndarray) -> np.ndarray:
        return self.left + (np.searchsorted(self.times, times) + 0.5) * self.width / len(self.times)


def can_overlay(courses: Sequence[FittedCourse]) -> bool:
    """Whether the conditions are few enough, and their times alike enough, to share one axis."""
    longest = max(len(course.times) for course in courses)
    return (
        len(courses) <= _MOST_OVERLAID
        and len({course.unit for course in courses}) == 1
        and len(_all_times(courses)) <= 1.5 * longest
    )


def one_slot(courses: Sequence[FittedCourse], left: float, width: float) -> list[Slot]:
    return [Slot(left, width, _all_times(courses))]


def side_by_side(courses: Sequence[FittedCourse], left: float, width: float) -> list[Slot]:
    gap = min(_GAP, _MOST_OF_GAPS * width / len(courses))
    step = (width + gap) / len(courses)
    return [Slot(left + k * step, step - gap, course.times) for k, course in enumerate(courses)]


def names_height(courses: Sequence[FittedCourse], slots: Sequence[Slot]) -> float:
    if lines := _level_names(courses, slots):
        return max(map(len, lines)) * LINE
    if not _has_room(slots):
        return LINE
    return min(max(width_of(course.condition) for course in courses), _LONGEST_UPRIGHT)


def name_slots(
    page: Page,
    courses: Sequence[FittedCourse],
    slots: Sequence[Slot],
    y: float,
    colours: Sequence[str],
) -> None:
    """Write the conditions' names above `y`, level if they fit and otherwise upright."""
    if level := _level_names(courses, slots):
        for slot, lines, colour in zip(slots, level, colours, strict=True):
            for rise, line in enumerate(reversed(lines)):
                page.say(slot.middle, y - (rise + 0.5) * LINE, line, ha="center", color=colour)
    elif _has_room(slots):
        for slot, course, colour in zip(slots, courses, colours, strict=True):
            name = truncated(course.condition, _LONGEST_UPRIGHT)
            page.say(slot.middle, y, name, rotation=90, color=colour)
    else:
        page.say(slots[0].left, y - LINE / 2, f"{len(slots)} conditions, as in genes.tsv")


def label_times(
    page: Page, courses: Sequence[FittedCourse], slots: Sequence[Slot], y: float
) -> None:
    """Write below `y` as many times as fit, or else their range, and then the axis's title."""
    if not _has_room(slots):
        return
    top, pitch = y + _TICK + 0.015, _level_pitch(slots)
    for slot in slots:
        if slot.width < _NARROWEST_TICKED:
            page.say(slot.middle, top, _range(slot), SMALL, ha="right", rotation=90)
            continue
        times = _thinned(slot, pitch or _UPRIGHT_TEXT, len(slots) > 1)
        page.paper.vlines(slot.places(times), y, y + _TICK, INK, linewidth=0.4)
        for x, time in zip(slot.places(times), times, strict=True):
            if pitch:
                page.say(x, top + 0.04, _label(time), SMALL, ha="center")
            else:
                page.say(x, top, _label(time), SMALL, ha="right", rotation=90)
    units = ", ".join(dict.fromkeys(course.unit for course in courses if course.unit))
    middle = (slots[0].left + slots[-1].left + slots[-1].width) / 2
    title = f"Time point ({units})" if units else "Time point"
    page.say(middle, y + times_height(slots) - LINE / 2, title, ha="center")


def times_height(slots: Sequence[Slot]) -> float:
    if slots[0].width < _NARROWEST_TICKED:
        labels = max(width_of(_range(slot), SMALL) for slot in slots)
    else:
        labels = _UPRIGHT_TEXT if _level_pitch(slots) else _widest_label(slots)
    return _TICK + labels + 1.3 * LINE


def _widest_label(slots: Sequence[Slot]) -> float:
    return max(width_of(_label(time), SMALL) for slot in slots for time in slot.times)


def _level_pitch(slots: Sequence[Slot]) -> float:
    """The distance between level labels, or 0 if too few of them would fit."""
    pitch = _widest_label(slots) + _GAP
    kept = [len(_thinned(slot, pitch, len(slots) > 1)) for slot in slots]
    return pitch * all(n >= min(len(slot.times), 6) for n, slot in zip(kept, slots, strict=True))


def _range(slot: Slot) -> str:
    return f"{_label(slot.times[0])}–{_label(slot.times[-1])}"


def _all_times(courses: Sequence[FittedCourse]) -> np.ndarray:
    return np.unique(np.concatenate([course.times for course in courses]))


def _has_room(slots: Sequence[Slot]) -> bool:
    return len(slots) == 1 or slots[1].left - slots[0].left >= LINE * 0.95


def _level_names(courses: Sequence[FittedCourse], slots: Sequence[Slot]) -> list[list[str]]:
    """Each name in up to two lines, or nothing if one would have to be shortened."""
    width = slots[0].width
    names = [wrapped(course.condition, width, 2, NORMAL) for course in courses]
    is_truncated = any(line.endswith("…") for lines in names for line in lines)
    return [] if is_truncated and width < _LONGEST_UPRIGHT else names


def _label(time: float) -> str:
    return f"{time:.3g}" if abs(time) < 100 else f"{time:.0f}"


def _thinned(slot: Slot, pitch: float, has_neighbours: bool) -> np.ndarray:
    """Times that stand `pitch` apart, from one another and from those of a neighbour."""
    count = len(slot.times)
    step = slot.width / count
    edge = int(np.ceil(max(pitch - _GAP - step, 0) / 2 / step - 0.25)) * has_neighbours
    last, stride = max(count - 1 - edge, 0), int(np.ceil(pitch / step))
    return slot.times[[*range(edge, last - stride + 1, stride), last]]
