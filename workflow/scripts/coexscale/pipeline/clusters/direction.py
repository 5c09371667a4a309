"""The stage that directs a network's edges."""

from dataclasses import asdict

from coexscale.network import direction
from coexscale.network.csi import Prior
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.networks import read_network
from coexscale.results.tables import from_parts, make_table


def direct_edges(job: Job) -> Outputs:
    linked, rule = job.chosen.linked(), job.settings["direction"]
    if not len(linked.genes):
        return {"directions.parquet": from_parts(schemas.DIRECTIONS)}
    edges, weights = read_network(job.stored(f"{job.folder}/network"), linked.genes)
    prior, shapes = Prior(rule["prior_shape"], rule["prior_scale"]), linked.profiles.shapes()
    arcs = direction.direct_edges(shapes, edges, prior, rule["max_candidates"], job.threads)
    ends = {"source": linked.genes[arcs.source], "target": linked.genes[arcs.target]}
    return {
        "directions.parquet": make_table(
            schemas.DIRECTIONS, asdict(arcs) | ends | {"weight": weights}
        )
    }
