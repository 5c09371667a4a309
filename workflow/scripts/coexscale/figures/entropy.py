"""How much of the full weight matrix's entropy each network keeps."""

from coexscale.figures.page import Page, truncated
from coexscale.figures.style import FAINT, letter
from coexscale.results import legend
from coexscale.results.run_tables import RunTables
from coexscale.results.tables import positions, where

_PANELS = {
    "relative_entropy_rate": ("Entropy rate", "Share of the network's maximum"),
    "entropy_rate_correlation": ("Network against full matrix", "Spearman correlation"),
}
_ROW_INCHES = 0.18


def entropy_figure(run: RunTables) -> Page:
    networks, rows = run.columns("diagnostics/networks"), range(len(run.conditions))
    figure = Page(1.2 + _ROW_INCHES * len(rows), layout="constrained")
    panels = figure.subplots(1, len(_PANELS), sharey=True)
    for axes, (column, (_, unit)) in zip(panels, _PANELS.items(), strict=True):
        for distance, marker in zip(run.distances, "osD", strict=False):
            measures, (label, colour) = where(networks, distance=distance), legend.METHODS[distance]
            heights = positions(run.conditions, measures["condition"])
            axes.plot(measures[column], heights, marker, color=colour, markersize=4, label=label)
        axes.set(xlabel=unit, ylim=(len(rows) - 0.5, -0.5))
        axes.grid(axis="y", color=FAINT, linewidth=0.4)
    panels[0].set_yticks(rows, [truncated(name, 1.4, 7) for name in run.conditions])
    letter(panels, [title for title, _ in _PANELS.values()])
    figure.legend(handles=panels[0].lines, loc="outside lower center", ncols=len(run.distances))
    return figure
