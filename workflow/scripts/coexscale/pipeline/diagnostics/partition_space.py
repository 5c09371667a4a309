"""The stage that maps the partitions of all conditions."""

from dataclasses import replace

import numpy as np

from coexscale.across.partition_space import PartitionSpace, count_links
from coexscale.pipeline.clusters.search import search_settings
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.sweeps import summary_table
from coexscale.results.tables import from_parts, make_table, positions
from coexscale.stability.scales import ScaleRule, Sweep, choose_scales


def map_partition_space(job: Job) -> Outputs:
    settings, sweeps = job.settings, {}
    for name in job.conditions:
        sweep = job.sweep_in(job.folder_of(name), job.distance, "undirected").read()
        sweeps[name] = sweep if len(sweep.times) else Sweep.empty(len(job.selection.genes))
    space = PartitionSpace(sweeps, settings["partition_space"], job.threads)
    nodes, groups = space.grouped(replace(search_settings(settings), time_range=None))
    scales = choose_scales(groups, ScaleRule(**settings["scales"]))
    members = [
        {"markov_time": time, "node": nodes, "condition": space.condition[nodes], "group": row + 1}
        for time, row in zip(groups.times, groups.labels, strict=True)
    ]
    edges = vars(space.edges) | {"ami": space.ami, "weight": space.weight}
    return _network_links(job, space) | {
        "nodes.parquet": make_table(schemas.SPACE_NODES, space.nodes()),
        "edges.parquet": make_table(schemas.SPACE_EDGES, edges),
        "sweep.parquet": summary_table(groups, scales),
        "groups.parquet": from_parts(schemas.SPACE_GROUPS, members),
    }


def _network_links(job: Job, space: PartitionSpace) -> Outputs:
    networks, coarse = job.settings["networks"], job.settings["partition_space"]["coarse_clusters"]
    links, counts = [], list[dict]()
    for name in filter(networks.get, networks):
        tables = job.sweep_in(f"networks/{name}")
        study_rows = positions(job.selection.genes, tables.genes())
        network_rows = np.flatnonzero(study_rows >= 0)
        if len(network_rows) and len(space.condition):
            attached = space.attach(tables.read(), network_rows, study_rows[network_rows])
            links.append({"network": name, **attached})
            counts += [
                {"network": name, **count_links(attached, c, coarse)} for c in job.conditions
            ]
    return {
        "network_links.parquet": from_parts(schemas.NETWORK_LINKS, links),
        "network_link_counts.parquet": from_parts(schemas.LINK_COUNTS, counts),
    }
