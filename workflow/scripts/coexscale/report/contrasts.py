"""The chunks behind the contrasts: genes up and down at each time, and a volcano plot for each."""

import numpy as np

from coexscale.report.packing import Chunks, rounded
from coexscale.results.gene_tests import TimeContrast, read_contrasts
from coexscale.results.run_tables import RunTables

_ROOM_FOR_POINTS = 300_000  # over all plots
_FINEST_GRID, _COARSEST_GRID = 110, 20
_LISTED_GENES = 15
_SMALLEST = 1e-300


def contrast_chunks(run: RunTables, gene_rows: np.ndarray) -> Chunks:
    """A chunk for each volcano plot, then their list. `gene_rows` places genes in the catalogue."""
    rule, listed = run.settings["filter"], []
    n_plots = sum(
        len(question.contrast.times) for question in run.model.comparisons.time_contrasts()
    )
    # The genes fill about a third of a plot's grid.
    grid = np.clip(np.sqrt(3 * _ROOM_FOR_POINTS / n_plots), _COARSEST_GRID, _FINEST_GRID)
    for number, contrast in enumerate(read_contrasts(run)):
        directions = contrast.directions(rule)
        about = {name: getattr(contrast, name) for name in ("condition", "against", "time")}
        counts = {"up": directions > 0, "down": directions < 0, "tested": contrast.p_value >= 0}
        listed.append(about | {name: marked.sum() for name, marked in counts.items()})
        shown = _distinct_points(contrast, directions, grid)
        yield (
            f"contrast/{number}",
            {
                "genes": gene_rows[shown],
                "change": rounded(contrast.log2_change[shown], 2),
                "height": rounded(-np.log10(np.maximum(contrast.p_value[shown], _SMALLEST)), 2),
                "log10q": rounded(np.log10(np.maximum(contrast.q_value[shown], _SMALLEST)), 2),
                "direction": directions[shown].astype(int),
            },
        )
    yield "contrasts", {"listed": listed, "listedGenes": _LISTED_GENES}


def _distinct_points(contrast: TimeContrast, directions: np.ndarray, grid: float) -> np.ndarray:
    """The genes to draw, by p-value. Of genes that would overlap, only the first is kept."""
    order = np.argsort(contrast.p_value, kind="stable")[: np.isfinite(contrast.p_value).sum()]
    places = np.c_[contrast.log2_change, np.log(np.maximum(contrast.p_value, _SMALLEST))][order]
    across, up = ((places - places.min(axis=0)) / (np.ptp(places, axis=0) + 1e-9) * grid).T
    squares = (across.round() * 1000 + up.round()) * 3 + directions[order]
    best = [np.flatnonzero(directions[order] == sign)[:_LISTED_GENES] for sign in (1, -1)]
    return order[np.unique(np.concatenate([np.unique(squares, return_index=True)[1], *best]))]
