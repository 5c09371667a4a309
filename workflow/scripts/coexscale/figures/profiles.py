"""A page for each selected clustering: its clusters' genes, GP curves and bands.

All panels of a page share one Axes, since an Axes for each would take minutes. Points are x + iy,
in inches.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from coexscale.figures.style import FAINT, GREY, WIDTH, joined, shortened, statement
from coexscale.results import legend
from coexscale.results.condition import ConditionResults
from coexscale.results.sweeps import Partition, SweepTables

_MOST_CLUSTERS = 120
_MOST_LINES = 40
_LEFT, _BOTTOM, _TOP, _GAP, _TICK = 0.55, 0.45, 0.3, 0.2, 0.03


@dataclass(frozen=True)
class _Grid:
    """Panels in reading order, which show `times` across and ±`reach` upwards."""

    panels: int
    times: np.ndarray
    reach: float

    @property
    def columns(self) -> int:
        return min(max(math.ceil(math.sqrt(self.panels)), 2), 6)

    @property
    def rows(self) -> int:
        return math.ceil(self.panels / self.columns)

    @property
    def panel(self) -> complex:
        return ((WIDTH - _LEFT) / self.columns - _GAP) * (1 + 0.72j)

    @property
    def height(self) -> float:
        return _BOTTOM + self.rows * (self.panel.imag + _GAP) + _TOP

    def place(self, panel: np.ndarray, times: np.ndarray, values: np.ndarray | float) -> np.ndarray:
        row, column = np.divmod(panel, self.columns)
        across = (times - self.times[0]) / np.ptp(self.times)
        up = np.clip(values / self.reach + 1, 0, 2) / 2
        x = _LEFT + column * (self.panel.real + _GAP) + across * self.panel.real
        y = _BOTTOM + (self.rows - 1 - row) * (self.panel.imag + _GAP) + up * self.panel.imag
        return x + 1j * y


def profile_pages(condition: ConditionResults) -> Iterator[Figure]:
    if not condition.has_clusters:
        yield statement(condition.name, condition.signal["message"])
    for sweep in condition.sweeps:
        for scale in sweep.worth_printing:
            yield _page(condition, sweep, scale.clustered())


def _page(condition: ConditionResults, sweep: SweepTables, scale: Partition) -> Figure:
    measure, band = sweep.measure, condition.band(sweep, scale)
    values, sizes = condition.values[measure], scale.sizes[:_MOST_CLUSTERS]
    panels = np.arange(len(sizes))
    drawn = np.concatenate(
        [np.flatnonzero(scale.labels == k)[:: math.ceil(sizes[k] / _MOST_LINES)] for k in panels]
    )
    reach = max(np.quantile(abs(values), 0.999), (abs(band.mean) + band.half).max())
    grid = _Grid(len(sizes), condition.times, float(reach))
    figure = Figure((WIDTH, grid.height))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(0, grid.height))
    axes.set_axis_off()
    _draw_frames(axes, grid, sizes)
    genes = grid.place(scale.labels[drawn, None], condition.times, values[drawn])
    axes.plot(*joined(genes), color=GREY, linewidth=0.25, alpha=0.45)
    low, mean, high = (
        grid.place(panels[:, None], band.times, (band.mean + side * band.half)[panels])
        for side in (-1, 0, 1)
    )
    colours = [legend.colour(k) for k in range(len(sizes))]
    outlines = _pairs(np.hstack([high, low[:, ::-1]]))
    axes.add_collection(PolyCollection(outlines, facecolors=colours, alpha=0.2), autolim=False)
    axes.add_collection(LineCollection(_pairs(mean), colors=colours, zorder=3), autolim=False)
    title = f"{shortened(condition.name, 40)}: {scale.name}, Markov time {scale.markov_time:.3g}"
    title += (
        " (recommended)" if scale.is_recommended else "" if scale.is_selected else " (not selected)"
    )
    title += f", first {len(sizes)} clusters" if len(sizes) < len(scale.sizes) else ""
    axes.text(_LEFT, grid.height - 0.2, title, fontsize=9)
    axes.text((_LEFT + WIDTH - _GAP) / 2, 0.1, legend.time_label(condition.unit), ha="center")
    axes.text(0.1, grid.height / 2, legend.UNITS[measure], rotation=90, va="center")
    return figure


def _draw_frames(axes: Axes, grid: _Grid, sizes: np.ndarray) -> None:
    panels, (start, end), reach = np.arange(grid.panels)[:, None], grid.times[[0, -1]], grid.reach
    zeros = grid.place(panels, np.array([start, end]), np.zeros(2))
    axes.plot(*joined(zeros), color=FAINT, linewidth=0.5)
    frames = grid.place(panels, np.array([start, start, end]), np.array([reach, -reach, -reach]))
    times, levels = _round_ticks(start, end), _round_ticks(-reach, reach)
    below, beside = grid.place(panels, times, -reach), grid.place(panels, start, levels)
    ticks = np.r_[
        np.add.outer(below.ravel(), [0, -_TICK * 1j]), np.add.outer(beside.ravel(), [0, -_TICK])
    ]
    for lines in (frames, ticks):
        axes.plot(*joined(lines), color="black", linewidth=0.5)
    for k, size in enumerate(sizes):
        label = f"Cluster {k + 1}, n = {size:,}"
        axes.text(frames[k, 0].real, frames[k, 0].imag + _TICK, label, fontsize=6)
    for row in below[-grid.columns :]:
        for at, time in zip(row, times, strict=True):
            axes.text(at.real, at.imag - 0.13, f"{time:g}", ha="center", fontsize=6)
    for row in beside[:: grid.columns]:
        for at, level in zip(row, levels, strict=True):
            axes.text(at.real - 0.05, at.imag - 0.03, f"{level:g}", ha="right", fontsize=6)


def _round_ticks(low: float, high: float) -> np.ndarray:
    ticks = np.array(MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(low, high))
    return ticks[(ticks >= low) & (ticks <= high)]


def _pairs(points: np.ndarray) -> list[np.ndarray]:
    return list(np.stack([points.real, points.imag], axis=-1))
