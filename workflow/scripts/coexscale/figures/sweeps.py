"""Every sweep of one condition, with its selected clusterings."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from coexscale.figures.page import Page
from coexscale.figures.style import GREY, plain_log
from coexscale.results import legend
from coexscale.results.condition import ConditionResults
from coexscale.results.tables import Columns

_ROWS = {"n_clusters": "Clusters", "stability": "Stability", "mean_vi": "Variation of information"}
_LINES: dict[str, dict[str, Any]] = {
    "undirected": {"color": "#332288"},
    "directed": {"color": "#EE7733"},
    "directed_csi": {"color": "#117733", "linestyle": ":"},  # it often covers the directed line
}
_MARKS = {"selected": ("o", 3.5), "recommended": ("*", 8)}


def sweep_figure(condition: ConditionResults) -> Page:
    distances = condition.run.distances
    rows = dict(_ROWS)
    if np.isfinite(condition.sweeps[0].summary["reproducibility"]).any():
        rows["reproducibility"] = "Reproducibility"
    figure = Page(1.25 * (len(rows) + 1), condition.name)
    margins = {"left": 0.09, "right": 0.98, "top": 0.85, "bottom": 0.09, "wspace": 0.1}
    grid = figure.subplots(
        len(rows), len(distances), sharex="col", sharey="row", squeeze=False, gridspec_kw=margins
    )
    for sweep in condition.sweeps:
        for axes, column in zip(grid[:, distances.index(sweep.distance)], rows, strict=True):
            plot_sweep(axes, sweep.summary, column, sweep.variant)
    for panels, distance in zip(grid.T, distances, strict=True):
        plain_log(panels[0], "x", "y")
        panels[0].set_title(legend.method_label(distance))
        panels[-1].set_xlabel("Markov time")
    for axes, label in zip(grid[:, 0], rows.values(), strict=True):
        axes.set_ylabel(label)
    variants = condition.run.settings["variants"]
    key = [Line2D([], [], label=legend.VARIANTS[name], **_LINES[name]) for name in variants]
    for flag, (marker, size) in _MARKS.items():
        key.append(Line2D([], [], color=GREY, ls="", marker=marker, markersize=size, label=flag))
    figure.legend(handles=key, loc="upper center", bbox_to_anchor=(0.5, 0.95), ncols=len(key))
    return figure


def plot_sweep(axes: Axes, summary: Columns, column: str, variant: str) -> None:
    times, values = summary["markov_time"], summary[column]
    colour = axes.plot(times, values, **_LINES[variant])[0].get_color()
    for flag, (marker, size) in _MARKS.items():
        rows = summary[flag]
        axes.plot(times[rows], values[rows], marker, color=colour, markersize=size, zorder=3)
