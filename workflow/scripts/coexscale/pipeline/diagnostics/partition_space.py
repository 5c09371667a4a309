"""The stage that maps the partitions of all conditions."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa

from coexscale.across.partition_space import PartitionSpace, SpaceSettings, count_links
from coexscale.pipeline.clusters.search import search_settings
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.sweeps import SweepTables, summary_table
from coexscale.results.tables import from_parts, make_table, positions
from coexscale.stability.scales import ScaleRule, Sweep, choose_scales

_TREE_LIKE_DEGREE = 2


def map_partition_space(job: Job) -> Outputs:
    chosen, settings = job.selection.genes, job.settings
    swept = {
        name: job.sweep_in(job.folder_of(name), job.distance, "undirected").read()
        for name in job.conditions
    }
    networks = {
        name: job.sweep_in(f"networks/{name}")
        for name, source in settings["networks"].items()
        if source
    }
    sweeps = {
        name: sweep if len(sweep.times) else Sweep.empty(len(chosen))
        for name, sweep in swept.items()
    }
    space = PartitionSpace(sweeps, SpaceSettings(**settings["partition_space"]), job.threads)
    nodes, groups = space.grouped(replace(search_settings(settings), time_range=None))
    members = [
        {"markov_time": time, "node": nodes, "condition": space.condition[nodes], "group": row + 1}
        for time, row in zip(groups.times, groups.labels, strict=True)
    ]
    ends = {"source": space.edges.source, "target": space.edges.target}
    return {
        "nodes.parquet": _nodes(space),
        "edges.parquet": make_table(
            schemas.SPACE_EDGES, {**ends, "ami": space.ami, "weight": space.weight}
        ),
        "sweep.parquet": summary_table(
            groups, choose_scales(groups, ScaleRule(**settings["scales"]))
        ),
        "groups.parquet": from_parts(schemas.SPACE_GROUPS, members),
        **_network_links(space, chosen, networks),
    }


def _nodes(space: PartitionSpace) -> pa.Table:
    joint = space.joint()
    copied = ("condition", "markov_time", "n_clusters", "mean_vi", "coarse")
    columns = {
        **{name: getattr(space, name) for name in copied},
        "node": np.arange(len(joint)),
        "joint": joint,
        "joint_hub": space.degrees(joint) > _TREE_LIKE_DEGREE,
        "degree": space.degrees(np.ones_like(joint)),
    }
    return make_table(schemas.SPACE_NODES, columns)


def _network_links(
    space: PartitionSpace, genes: np.ndarray, networks: Mapping[str, SweepTables]
) -> Outputs:
    links, counts = [], []
    for name, tables in networks.items():
        study_rows = positions(genes, tables.genes())
        network_rows = np.flatnonzero(study_rows >= 0)
        if len(network_rows) and len(space.condition):
            attached = space.attach(tables.read(), network_rows, study_rows[network_rows])
            links.append({"network": name, **attached})
            for condition in space.conditions:
                tally = count_links(attached, condition, space.settings.coarse_clusters)
                counts.append({"network": name, **tally})
    return {
        "network_links.parquet": from_parts(schemas.NETWORK_LINKS, links),
        "network_link_counts.parquet": from_parts(schemas.LINK_COUNTS, counts),
    }
