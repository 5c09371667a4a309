"""The stage that fits a curve to each cluster on display."""

from coexscale.gp.curves import cluster_curves
from coexscale.gp.model import HyperparameterRanges
from coexscale.results import schemas
from coexscale.results.condition import ConditionResults
from coexscale.results.legend import measure_of
from coexscale.results.tables import from_parts
from coexscale.results.writing import Outputs
from coexscale.settings import Settings


def fit_curves(condition: ConditionResults, settings: Settings) -> Outputs:
    profiles, ranges, parts = (
        condition.expression.profiles,
        HyperparameterRanges(**settings["gp"]),
        [],
    )
    for sweep in condition.sweeps:
        z_scores = measure_of(sweep.distance) == "z_scores"
        key = {"distance": sweep.distance, "variant": sweep.variant}
        for scale in sweep.scales:
            curves = cluster_curves(profiles, scale.labels, ranges, z_scores)
            parts.append({**key, "markov_time": scale.markov_time, **curves.columns()})
    return {"curves": from_parts(schemas.CURVES, parts)}
