"""The heat map of the overview, with its colour key and its marked genes."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize

from coexscale.figures.overview_page import INK, LINE, SMALL, Box, Page, spread, truncated
from coexscale.figures.overview_times import Slot
from coexscale.figures.style import FAINT
from coexscale.results.courses import FittedCourse, z_scores
from coexscale.results.legend import DIVERGING

LEADER, LONGEST_MARK = 0.16, 0.9  # inches

_COLOURS = LinearSegmentedColormap.from_list("change", DIVERGING).with_extremes(bad=FAINT)
_UNDETECTED = (29, 36, 51, 255)
_Z_LIMIT = 2.0
_GAP = 0.02
_LINES_PER_INCH = 300


def cluster_spans(box: Box, sizes: Sequence[int]) -> np.ndarray:
    """The top and bottom of each cluster's block. Every gene gets the same height."""
    gap = min(_GAP, 0.1 * box.height / len(sizes))
    heights = np.array(sizes) / sum(sizes) * (box.height - gap * (len(sizes) - 1))
    bottoms = box.top + np.cumsum(heights + gap) - gap
    return np.c_[bottoms - heights, bottoms]


def draw_heat_map(
    page: Page,
    box: Box,
    key: Box,
    courses: list[FittedCourse],
    members: Sequence[np.ndarray],
    slots: Sequence[Slot],
    spans: np.ndarray,
    is_ratio: bool,
) -> None:
    """Log ratios are shown as they are, since their 0 means something. Levels become z-scores."""
    blocks = [course.profiles for course in courses] if is_ratio else z_scores(courses)
    limit = _Z_LIMIT
    if is_ratio:
        limit = max(float(f"{np.nanquantile(abs(np.hstack(blocks)), 0.98):.1g}"), 0.1)
    scale = ScalarMappable(Normalize(-limit, limit), _COLOURS)
    axes = page.panel(box, "heat map")
    edges = ((spans - box.top) * _LINES_PER_INCH).round().astype(int)
    for slot, block, course in zip(slots, blocks, courses, strict=True):
        measured = np.where(np.isnan(course.profiles), np.nan, block)
        pixels = np.full((edges.max(), len(course.times), 4), 255, np.uint8)
        for rows, (first, end) in zip(members, edges, strict=True):
            first = min(first, end - 1)
            pixels[first:end] = scale.to_rgba(_resampled(measured[rows], end - first), bytes=True)
            pixels[first:end][_resampled(course.below_limit[rows] * 1.0, end - first) > 0.5] = (
                _UNDETECTED
            )
        extent = (slot.left, slot.left + slot.width, box.bottom, box.top)
        axes.imshow(pixels, extent=extent, aspect="auto", interpolation="nearest")
    axes.set(xlim=(box.left, box.right), ylim=(box.bottom, box.top))
    axes.set_axis_off()
    bar = page.colorbar(scale, page.panel(key, "key"), orientation="horizontal")
    bar.set_ticks([-limit, 0, limit], labels=[f"≤ −{limit:g}", "0", f"≥ {limit:g}"])
    bar.ax.tick_params(labelsize=SMALL, length=1.5, width=0.4, pad=1)
    bar.ax.spines["outline"].set_linewidth(0.4)
    title = "log2 ratio" if is_ratio else "z-score"
    page.say(key.right + 0.06, key.top + key.height / 2, title)


def mark_genes(
    page: Page, box: Box, members: Sequence[np.ndarray], spans: np.ndarray, marks: Mapping[int, str]
) -> None:
    """Labels left of the heat map, each with a line to its gene."""
    labelled = [
        (top + (place + 0.5) / len(rows) * (bottom - top), marks[row])
        for rows, (top, bottom) in zip(members, spans, strict=True)
        for place, row in enumerate(rows.tolist())
        if row in marks
    ]
    places = spread([y for y, _ in labelled], box.top + LINE / 2, box.bottom - LINE / 2)
    x = box.left - np.array([0.005, 0.04, LEADER - 0.05, LEADER - 0.02])
    for (y, name), moved in zip(labelled, places, strict=True):
        page.paper.plot(x, [y, y, moved, moved], color=INK, linewidth=0.4)
        page.say(
            box.left - LEADER, moved, truncated(name, LONGEST_MARK), ha="right", style="italic"
        )


def _resampled(values: np.ndarray, lines: int) -> np.ndarray:
    """Fit genes to `lines` rows of pixels, by repeating few genes or averaging many."""
    starts, is_known = np.arange(lines) * len(values) // lines, np.isfinite(values)
    sums, counts = (np.add.reduceat(a, starts) for a in (np.nan_to_num(values), is_known * 1.0))
    return sums / np.where(counts, counts, np.nan)
