"""The stage that compares the methods."""

import logging

from coexscale.evaluation.comparison import contests, nearest_scales, win_shares
from coexscale.results import schemas
from coexscale.results.run import Run
from coexscale.results.tables import from_parts, read_columns
from coexscale.results.writing import Outputs

log = logging.getLogger(__name__)


def compare_methods(run: Run) -> Outputs:
    conditions = [run.condition(name) for name in run.conditions]
    best = {c.name: read_columns(c.stored("bhc/best"))["cluster"] - 1 for c in conditions}
    nearest = [
        {"condition": condition.name, "distance": distance, **row}
        for distance in run.distances
        for condition in conditions
        for row in nearest_scales(
            condition.sweep_tables(distance, "undirected").read(), best[condition.name]
        )
    ]
    shares = win_shares([condition.scores() for condition in conditions], contests(run.distances))
    return {
        "win_shares": from_parts(schemas.WIN_SHARES, [*shares]),
        "bhc_nearest": from_parts(schemas.BHC_NEAREST, nearest),
    }
