"""The walk to sweep, and how hard to search it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from coexscale.results.networks import read_numbered
from coexscale.results.run_tables import RunTables
from coexscale.settings import Settings
from coexscale.stability.sweep import SweepSettings
from coexscale.stability.variants import WeightedEdges, variant_edges, walk_maker
from coexscale.stability.walk import Walk


def search_settings(settings: Settings, distance: str = "") -> SweepSettings:
    """The thorough search, or for `response` a lighter one, as its networks need no more."""
    rule = settings["sweep"]
    thorough = SweepSettings(
        exact=settings["stability"] == "exact",
        exact_limit=settings["limits"]["exact_genes"],
        leiden_restarts=settings["optimiser"] == "leiden",
        seed=settings["seed"],
        **{
            key: rule[key]
            for key in ("restarts", "fewest_restarts", "times_per_decade", "time_range")
        },
    )
    quick = {key: rule[f"quick_{key}"] for key in ("restarts", "times_per_decade", "max_clusters")}
    return replace(thorough, **quick, thorough=False) if distance == "response" else thorough


def variant_walk(
    run: RunTables, folder: str, variant: str, genes: np.ndarray
) -> tuple[Callable[..., Walk], WeightedEdges]:
    """The function that makes the walk on the network in `folder`, and the edges to pass to it."""
    edges = run.stored(f"{folder}/{'network' if variant == 'undirected' else 'directions'}")
    make_walk = walk_maker(variant, len(genes), run.settings["sweep"]["teleportation"])
    return make_walk, variant_edges(variant, read_numbered(edges, genes))
