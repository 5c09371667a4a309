"""What the stages that sweep a graph share."""

from collections.abc import Callable

import numpy as np

from coexscale.results.networks import read_numbered
from coexscale.results.tables import Table
from coexscale.settings import Settings
from coexscale.stability.sweep import SweepSettings
from coexscale.stability.variants import WeightedEdges, variant_edges, walk_maker
from coexscale.stability.walk import Walk


def sweep_settings(settings: Settings) -> SweepSettings:
    return SweepSettings(
        exact=settings["stability"] == "exact",
        exact_limit=settings["limits"]["exact_genes"],
        leiden_restarts=settings["optimiser"] == "leiden",
        seed=settings["seed"],
        **{key: settings["sweep"][key] for key in ("restarts", "times_per_decade", "time_range")},
    )


def variant_walks(
    genes: np.ndarray, network: Table, directions: Table | None, settings: Settings
) -> list[tuple[Callable[..., Walk], WeightedEdges]]:
    """For each variant, its edges and what makes a walk of them."""
    return [
        (
            walk_maker(variant, len(genes), settings["sweep"]["teleportation"]),
            variant_edges(
                variant, read_numbered(network if variant == "undirected" else directions, genes)
            ),
        )
        for variant in settings["variants"]
    ]
