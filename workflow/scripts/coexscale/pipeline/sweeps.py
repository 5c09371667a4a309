"""The stage that sweeps one condition's network."""

from coexscale.pipeline.subjects import Subject
from coexscale.pipeline.sweeping import (
    quick_settings,
    sweep_settings,
    unswept,
    variant_walks,
    with_scales,
)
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
    """Sweep the network under each variant. Each output has one table per variant."""
    genes = condition.linked().genes
    effort = quick_settings(settings) if distance == "response" else sweep_settings(settings)

    def swept(walk: Walk) -> SweepTables:
        subject = Subject.of_condition(condition, model, distance, settings)
        partitions, scales = with_scales(
            sweep(walk, effort, threads),
            subject,
            condition.has_signal,
            settings,
            threads,
            effort.thorough,
        )
        all_genes = partitions.with_others(condition.is_linked, condition.is_clustered)
        return sweep_tables(condition.genes, all_genes, scales)

    tables = [
        swept(make_walk(*edges)) if len(genes) else unswept()
        for make_walk, edges in variant_walks(genes, network, directions, settings)
    ]
    return {"summaries": [t.summary for t in tables], "partitions": [t.partitions for t in tables]}
