"""The stage that clusters the genes across all conditions."""

from collections.abc import Mapping

from coexscale.across.modules import module_network
from coexscale.pipeline.sweeping import sweep_settings
from coexscale.results.expression import Condition
from coexscale.results.networks import network_table
from coexscale.results.sweeps import sweep_tables
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.stability.scales import ScaleRule, choose_scales
from coexscale.stability.sweep import sweep
from coexscale.stability.walk import undirected_walk


def find_modules(
    conditions: Mapping[str, Condition], settings: Settings, threads: int = 1
) -> Outputs:
    genes, profiles = (
        next(iter(conditions.values())).genes,
        [c.profiles for c in conditions.values()],
    )
    amplitude, neighbours = settings["response"]["amplitude"], settings["modules"]["neighbours"]
    edges, weights = module_network(profiles, amplitude, neighbours, threads)
    walk = undirected_walk(len(genes), edges.source, edges.target, weights)
    found = sweep(walk, sweep_settings(settings), threads)
    tables = sweep_tables(genes, found, choose_scales(found, ScaleRule(**settings["scales"])))
    return {"network": network_table(genes, edges, weights), **tables._asdict()}
