"""The stage that compares the methods."""

from collections.abc import Iterator

from coexscale.evaluation.comparison import contests, nearest_scales, win_shares
from coexscale.results import schemas
from coexscale.results.condition import ConditionResults
from coexscale.results.run import Run
from coexscale.results.tables import from_parts, positions, read_columns
from coexscale.results.writing import Outputs


def compare_methods(run: Run) -> Outputs:
    conditions = [run.condition(name) for name in run.conditions]
    nearest = [
        {"condition": condition.name, "distance": distance, **row}
        for distance in run.distances
        for condition in conditions
        for row in _nearest_to_bhc(condition, distance)
    ]
    shares = win_shares([condition.scores() for condition in conditions], contests(run.distances))
    return {
        "win_shares": from_parts(schemas.WIN_SHARES, [*shares]),
        "bhc_nearest": from_parts(schemas.BHC_NEAREST, nearest),
    }


def _nearest_to_bhc(condition: ConditionResults, distance: str) -> Iterator[dict]:
    best, tables = (
        read_columns(condition.stored("bhc/best")),
        condition.sweep_tables(distance, "undirected"),
    )
    return nearest_scales(
        tables.read(), positions(tables.genes(), best["gene"]), best["cluster"] - 1
    )
