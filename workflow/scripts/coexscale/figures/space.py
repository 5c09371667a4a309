"""Partition space of each distance, coloured by condition, number of clusters and group."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from coexscale.figures.page import Page, truncated
from coexscale.figures.style import FAINT, joined, letter
from coexscale.results import legend
from coexscale.results.run_tables import RunTables
from coexscale.results.space_map import SpaceMap, map_space
from coexscale.results.tables import positions

_COLOURINGS = ("condition", "number of clusters", "group")
_MARKERS = "oDs^"
_ROW_INCHES, _KEY_INCHES = 2.4, 0.16
_KEY_COLUMNS = 3


def space_figure(run: RunTables) -> Page:
    most_clusters = run.settings["partition_space"]["coarse_clusters"]
    foot = 0.2 + _KEY_INCHES * max(math.ceil(len(run.conditions) / _KEY_COLUMNS), 3)
    height = _ROW_INCHES * len(run.distances) + foot
    figure = Page(height)
    grid = figure.subplots(len(run.distances), 3, squeeze=False)
    figure.subplots_adjust(0.02, foot / height, 0.98, 1 - 0.25 / height, wspace=0.05)
    counts = ScalarMappable(LogNorm(2, max(most_clusters, 3)), "viridis")
    for panels, distance in zip(grid, run.distances, strict=True):
        if space := map_space(run, distance):
            condition = positions(run.conditions, space.nodes["condition"])
            _draw(panels[0], space, condition)
            _draw(panels[1], space, 0 * condition, counts.to_rgba(space.nodes["n_clusters"]))
            _draw(panels[2], space, space.nodes["group"] - 1)
        else:
            panels[0].text(0, 0.5, "No coarse clusterings are linked.")
    for axes in grid.flat:
        axes.set_axis_off()
    titles = [f"{legend.method_label(d)}, by {by}" for d in run.distances for by in _COLOURINGS]
    letter(grid.ravel(), titles)
    names = enumerate(truncated(name, 1.15, 7) for name in run.conditions)
    key = [Line2D([], [], ls="", marker=_marker(k), c=legend.colour(k), label=n) for k, n in names]
    figure.legend(handles=key, loc="lower left", ncols=_KEY_COLUMNS)
    slot = figure.add_axes((0.72, (foot - 0.25) / height, 0.24, 0.08 / height))
    ticks = [count for count in (2, 5, 10, 20, 50, 100, 200, 500) if count <= most_clusters]
    figure.colorbar(
        counts, slot, orientation="horizontal", ticks=ticks, format="%g", label="Clusters"
    )
    slot.xaxis.set_minor_locator(NullLocator())
    return figure


def _draw(
    axes: Axes, space: SpaceMap, kinds: np.ndarray, colours: np.ndarray | None = None
) -> None:
    nodes, edges = space.nodes, space.edges
    places = nodes["x"] + 1j * nodes["y"]
    links = np.column_stack([places[edges["source"]], places[edges["target"]]])
    axes.plot(*joined(links), color=FAINT, linewidth=0.4, zorder=0)
    colours = np.array([legend.colour(k) for k in kinds]) if colours is None else colours
    areas = 3 + 35 * nodes["degree"] / nodes["degree"].max()
    markers = np.array([*map(_marker, kinds)])
    for marker in sorted(set(markers)):
        rows = np.flatnonzero(markers == marker)
        rows = rows[np.argsort(nodes["joint"][rows], kind="stable")]
        x, y, rims = nodes["x"][rows], nodes["y"][rows], 0.4 * nodes["joint"][rows]
        axes.scatter(x, y, areas[rows], colours[rows], marker=marker, edgecolors="k", lw=rims)


def _marker(kind: int) -> str:
    """The marker's shape, which tells conditions or groups apart once the colours repeat."""
    return _MARKERS[kind // len(legend.PALETTE) % len(_MARKERS)]
