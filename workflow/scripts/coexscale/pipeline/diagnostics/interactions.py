"""The stage that sweeps an interaction network."""

import numpy as np

from coexscale.network.components import largest_part
from coexscale.pipeline.clusters.search import search_settings
from coexscale.pipeline.job import Job, Outputs
from coexscale.results.sweeps import sweep_tables
from coexscale.stability.scales import ScaleRule, choose_scales
from coexscale.stability.sweep import sweep
from coexscale.stability.walk import undirected_walk


def sweep_interactions(job: Job) -> Outputs:
    pairs, search = job.columns(f"{job.folder}/interactions"), search_settings(job.settings)
    genes, source, target = largest_part(pairs["source"], pairs["target"])
    walk = undirected_walk(len(genes), source, target, np.ones(len(source)))
    swept = sweep(walk, search, job.threads)
    return sweep_tables(genes, swept, choose_scales(swept, ScaleRule(**job.settings["scales"])))
