"""The stage that sweeps an interaction network."""

import numpy as np

from coexscale.network.components import largest_part
from coexscale.pipeline.sweeping import sweep_settings
from coexscale.results.sweeps import sweep_tables
from coexscale.results.tables import Table, read_columns
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.stability.scales import ScaleRule, choose_scales
from coexscale.stability.sweep import sweep
from coexscale.stability.walk import undirected_walk


def sweep_interactions(interactions: Table, settings: Settings, threads: int = 1) -> Outputs:
    pairs = read_columns(interactions)
    genes, source, target = largest_part(pairs["source"], pairs["target"])
    walk = undirected_walk(len(genes), source, target, np.ones(len(source)))
    swept = sweep(walk, sweep_settings(settings), threads)
    return sweep_tables(
        genes, swept, choose_scales(swept, ScaleRule(**settings["scales"]))
    )._asdict()
