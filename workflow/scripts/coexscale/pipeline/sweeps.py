"""The stage that sweeps one condition's network."""

from coexscale.pipeline.sweeping import sweep_settings, variant_walks
from coexscale.results.expression import Condition
from coexscale.results.sweeps import sweep_tables
from coexscale.results.tables import Table
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.stability.scales import ScaleRule, choose_scales
from coexscale.stability.sweep import sweep


def sweep_network(
    condition: Condition,
    network: Table,
    directions: Table | None,
    settings: Settings,
    threads: int = 1,
) -> Outputs:
    """Each output has one table per variant."""
    varying, tables = condition.profiles.varying(), []
    for make_walk, edges in variant_walks(condition.genes[varying], network, directions, settings):
        found = sweep(make_walk(*edges), sweep_settings(settings), threads)
        scales = choose_scales(found, ScaleRule(**settings["scales"]))
        tables.append(sweep_tables(condition.genes, found.with_flat_genes(varying), scales))
    return {"summaries": [t.summary for t in tables], "partitions": [t.partitions for t in tables]}
