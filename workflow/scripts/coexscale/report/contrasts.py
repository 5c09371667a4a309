"""The chunks behind the contrasts: genes up and down at each time, and a volcano plot for each."""

import numpy as np

from coexscale.report.packing import Chunks, fields, log10, rounded
from coexscale.results.gene_tests import TimeContrast, read_contrasts
from coexscale.results.run_tables import RunTables
from coexscale.results.tables import positions

_ROOM_FOR_POINTS = 300_000  # over all plots
_FINEST_GRID, _COARSEST_GRID = 110, 20
_LISTED_GENES = 15


def add_contrasts(chunks: Chunks, run: RunTables, catalogue: np.ndarray) -> None:
    """A chunk for each volcano plot, and one that lists them."""
    gene_rows, listed = positions(catalogue, run.model.genes), []
    n_plots = sum(len(asked.contrast.times) for asked in run.model.comparisons.time_contrasts())
    # The genes fill about a third of a plot's grid.
    grid = np.clip(np.sqrt(3 * _ROOM_FOR_POINTS / n_plots), _COARSEST_GRID, _FINEST_GRID)
    for number, contrast in enumerate(read_contrasts(run)):
        directions = contrast.directions(run.settings["filter"])
        about = fields(contrast, "condition", "against", "time")
        counts = {"up": directions > 0, "down": directions < 0, "tested": contrast.p_value >= 0}
        listed.append(about | {name: marked.sum() for name, marked in counts.items()})
        shown = _distinct_points(contrast, directions, grid)
        points = {
            "genes": gene_rows[shown],
            "change": rounded(contrast.log2_change[shown], 2),
            "height": rounded(-log10(contrast.p_value[shown]), 2),
            "log10q": rounded(log10(contrast.q_value[shown]), 2),
            "direction": directions[shown].astype(int),
        }
        chunks.add(f"contrast/{number}", points)
    chunks.add("contrasts", {"listed": listed, "listedGenes": _LISTED_GENES})


def _distinct_points(contrast: TimeContrast, directions: np.ndarray, grid: float) -> np.ndarray:
    """The genes to draw, by p-value. Of genes that would overlap, only the first is kept."""
    order = np.argsort(contrast.p_value, kind="stable")[: np.isfinite(contrast.p_value).sum()]
    places = np.c_[contrast.log2_change, log10(contrast.p_value)][order]
    across, up = ((places - places.min(axis=0)) / (np.ptp(places, axis=0) + 1e-9) * grid).T
    squares = (across.round() * 1000 + up.round()) * 3 + directions[order]
    best = [np.flatnonzero(directions[order] == sign)[:_LISTED_GENES] for sign in (1, -1)]
    return order[np.unique(np.concatenate([np.unique(squares, return_index=True)[1], *best]))]
