"""The stages that measure one condition's distances, and turn them into its network."""

from functools import partial

from coexscale.distances.catalogue import make_distance
from coexscale.network import build
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.distances import read_distances, write_distances
from coexscale.results.networks import network_table
from coexscale.results.tables import from_parts


def measure_distances(job: Job) -> Outputs:
    linked = job.chosen.linked()
    if not len(linked.genes):
        return {"distances.parquet": from_parts(schemas.DISTANCES)}
    distance = make_distance(job.distance, linked.profiles, job.settings.get(job.distance, {}))
    # The rows are written as they come, since the whole may not fit in memory.
    return {"distances.parquet": partial(write_distances, linked.genes, distance.rows(job.threads))}


def build_network(job: Job) -> Outputs:
    """Link one condition's genes. Distances that were not kept are computed as needed."""
    linked, name, network = job.chosen.linked(), job.distance, job.settings["network"]
    if not len(linked.genes):
        return {"network.parquet": from_parts(schemas.NETWORK)}
    graph = build.GraphSettings(**network | {"graph": network["graph"][name]})
    distance = make_distance(name, linked.profiles, job.settings.get(name, {}))
    kept = job.if_declared(f"{job.folder}/distances.parquet")
    stored = partial(read_distances, kept) if kept else None
    edges, weights = build.build_network(distance, graph, stored, job.threads)
    return {"network.parquet": network_table(linked.genes, edges, weights)}
