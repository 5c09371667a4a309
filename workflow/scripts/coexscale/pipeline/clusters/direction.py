"""The stage that directs a network's edges."""

from coexscale.network import csi
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.networks import read_network
from coexscale.results.tables import from_parts, make_table


def direct_edges(job: Job) -> Outputs:
    linked, rule = job.chosen.linked(), job.settings["direction"]
    if not len(linked.genes):
        return {"directions.parquet": from_parts(schemas.DIRECTIONS)}
    edges, weights = read_network(job.stored(f"{job.folder}/network"), linked.genes)
    prior, shapes = (rule["prior_shape"], rule["prior_scale"]), linked.profiles.shapes()
    arcs = csi.direct_edges(shapes, edges, prior, rule["max_candidates"], job.threads)
    arcs |= {end: linked.genes[arcs[end]] for end in ("source", "target")}
    return {"directions.parquet": make_table(schemas.DIRECTIONS, arcs | {"weight": weights})}
