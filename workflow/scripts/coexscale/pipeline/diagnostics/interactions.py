"""The stage that sweeps an interaction network."""

import numpy as np

from coexscale.network.edges import largest_component
from coexscale.pipeline.clusters.search import search_settings
from coexscale.pipeline.job import Job, Outputs
from coexscale.results.sweeps import sweep_tables
from coexscale.stability.scales import ScaleRule, choose_scales
from coexscale.stability.sweep import sweep
from coexscale.stability.walk import undirected_walk


def sweep_interactions(job: Job) -> Outputs:
    pairs, search = job.columns(f"{job.folder}/interactions"), search_settings(job.settings)
    names, ends = np.unique(np.array([pairs["source"], pairs["target"]], str), return_inverse=True)
    inside = largest_component(len(names), *ends)
    genes, (source, target) = names[inside], (np.cumsum(inside) - 1)[ends[:, inside[ends[0]]]]
    walk = undirected_walk(len(genes), source, target, np.ones(len(source)))
    swept = sweep(walk, search, job.threads)
    return sweep_tables(genes, swept, choose_scales(swept, ScaleRule(**job.settings["scales"])))
