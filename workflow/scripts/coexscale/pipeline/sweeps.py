"""The stage that sweeps one condition's network."""

import numpy as np

from coexscale.distances.catalogue import point_map
from coexscale.pipeline.sweeping import (
    judged,
    quick_settings,
    sweep_settings,
    unswept,
    variant_walks,
)
from coexscale.profiles import Profiles
from coexscale.results.expression import Condition
from coexscale.results.means import Model
from coexscale.results.sweeps import SweepTables, sweep_tables
from coexscale.results.tables import Table
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.stability.sweep import sweep
from coexscale.stability.walk import Walk


def sweep_network(
    condition: Condition,
    model: Model,
    distance: str,
    network: Table,
    directions: Table | None,
    settings: Settings,
    threads: int = 1,
) -> Outputs:
    """Each output has one table per variant."""
    linked, response = condition.linked(), model.responses[condition.name]
    effort = quick_settings(settings) if distance == "response" else sweep_settings(settings)

    def swept(walk: Walk) -> SweepTables:
        place = point_map(distance, linked.profiles, settings.get(distance, {}))

        def to_points(means: np.ndarray) -> np.ndarray:
            return place(Profiles.from_means(response.times, response.change(means)))

        found, estimates = sweep(walk, effort, threads), model.as_repeated(linked.genes)
        found, scales = judged(
            found, estimates, to_points, condition.has_signal, settings, threads, effort.thorough
        )
        everyone = found.with_others(condition.is_linked, condition.is_clustered)
        return sweep_tables(condition.genes, everyone, scales)

    tables = [
        swept(make_walk(*edges)) if len(linked.genes) else unswept()
        for make_walk, edges in variant_walks(linked.genes, network, directions, settings)
    ]
    return {"summaries": [t.summary for t in tables], "partitions": [t.partitions for t in tables]}
