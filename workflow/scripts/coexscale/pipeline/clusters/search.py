"""The walk to sweep, and how hard to search it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from coexscale.results.networks import read_numbered
from coexscale.results.run_tables import RunTables
from coexscale.settings import Settings
from coexscale.stability.sweep import SweepSettings
from coexscale.stability.walk import Walk, directed_walk, undirected_walk


def search_settings(settings: Settings, distance: str = "") -> SweepSettings:
    """The thorough search, or for `response` a lighter one, as its networks need no more."""
    rule, is_quick = settings["sweep"], distance == "response"
    return SweepSettings(
        exact=settings["stability"] == "exact",
        exact_limit=settings["limits"]["exact_genes"],
        leiden_restarts=settings["optimiser"] == "leiden",
        restarts=rule["quick_restarts" if is_quick else "restarts"],
        fewest_restarts=rule["fewest_restarts"],
        times_per_decade=rule["quick_times_per_decade" if is_quick else "times_per_decade"],
        time_range=rule["time_range"],
        seed=settings["seed"],
        max_clusters=rule["quick_max_clusters"] if is_quick else np.inf,
        thorough=not is_quick,
    )


def variant_walk(
    run: RunTables, folder: str, variant: str, genes: np.ndarray
) -> tuple[Callable[..., Walk], tuple[np.ndarray, ...]]:
    """The function that makes the walk on the network in `folder`, and the edges to pass to it."""
    if variant == "undirected":
        name, make_walk = "network", partial(undirected_walk, len(genes))
    else:
        jump = run.settings["sweep"]["teleportation"]
        name, make_walk = "directions", partial(directed_walk, len(genes), teleportation=jump)
    edges = read_numbered(run.stored(f"{folder}/{name}"), genes)
    weight = edges["probability" if variant == "directed_csi" else "weight"]
    return make_walk, (edges["source"], edges["target"], weight)
