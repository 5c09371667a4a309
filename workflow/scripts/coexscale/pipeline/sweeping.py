"""What the stages that sweep a graph share."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from coexscale.evaluation.reproducibility import with_reproducibility
from coexscale.pipeline.subjects import Subject
from coexscale.results import schemas
from coexscale.results.networks import read_numbered
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import Table
from coexscale.settings import Settings
from coexscale.stability.recommendation import recommend
from coexscale.stability.scales import ScaleRule, Scales, Sweep, choose_scales
from coexscale.stability.sweep import SweepSettings
from coexscale.stability.variants import WeightedEdges, variant_edges, walk_maker
from coexscale.stability.walk import Walk


def sweep_settings(settings: Settings) -> SweepSettings:
    keys = "restarts", "times_per_decade", "time_range"
    return SweepSettings(
        exact=settings["stability"] == "exact",
        exact_limit=settings["limits"]["exact_genes"],
        leiden_restarts=settings["optimiser"] == "leiden",
        seed=settings["seed"],
        fewest_restarts=settings["sweep"].get("fewest_restarts"),  # earlier runs stored none
        **{key: settings["sweep"][key] for key in keys},
    )


def quick_settings(settings: Settings) -> SweepSettings:
    """The lighter search for `response` and across conditions, whose networks need no more."""
    quick = {
        key: settings["sweep"][f"quick_{key}"]
        for key in ("restarts", "times_per_decade", "max_clusters")
    }
    return replace(sweep_settings(settings), **quick, thorough=False)


def with_scales(
    sweep: Sweep,
    subject: Subject,
    has_signal: bool,
    settings: Settings,
    threads: int,
    is_thorough: bool = False,
) -> tuple[Sweep, Scales]:
    """Add a sweep's reproducibility, and choose its selected and recommended clusterings."""
    rule, estimates = ScaleRule(**settings["scales"]), subject.estimates
    robust = choose_scales(sweep, rule)
    sweep = with_reproducibility(
        sweep, estimates, subject.to_points, robust.selected, settings["seed"], threads
    )
    # A thorough sweep selects reliably, so only replicates may overrule its choice.
    scales = recommend(sweep, robust, rule, has_signal, estimates.has_errors or not is_thorough)
    return subject.numbered(sweep, settings["cluster_order"]), scales


def unswept() -> SweepTables:
    """The empty tables of a sweep that had no genes."""
    return SweepTables(schemas.SWEEP.empty_table(), schemas.PARTITIONS.empty_table())


def variant_walks(
    genes: np.ndarray, network: Table, directions: Table | None, settings: Settings
) -> list[tuple[Callable[..., Walk], WeightedEdges]]:
    """For each variant, the function that makes its walk and the edges to pass to it."""
    return [
        (
            walk_maker(variant, len(genes), settings["sweep"]["teleportation"]),
            variant_edges(
                variant, read_numbered(network if variant == "undirected" else directions, genes)
            ),
        )
        for variant in settings["variants"]
    ]
