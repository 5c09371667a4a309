"""The stage that directs a network's edges."""

from dataclasses import asdict

from coexscale.network import direction
from coexscale.network.csi import Prior
from coexscale.results import schemas
from coexscale.results.expression import Condition
from coexscale.results.networks import read_network
from coexscale.results.tables import Table, make_table
from coexscale.results.writing import Outputs
from coexscale.settings import Settings


def direct_edges(
    condition: Condition, network: Table, settings: Settings, threads: int = 1
) -> Outputs:
    linked, rule = condition.linked(), settings["direction"]
    if not len(linked.genes):
        return {"directions": schemas.DIRECTIONS.empty_table()}
    edges, weights = read_network(network, linked.genes)
    prior, shapes = Prior(rule["prior_shape"], rule["prior_scale"]), linked.profiles.shapes()
    arcs = direction.direct_edges(shapes, edges, prior, rule["max_candidates"], threads)
    ends = {"source": linked.genes[arcs.source], "target": linked.genes[arcs.target]}
    return {"directions": make_table(schemas.DIRECTIONS, asdict(arcs) | ends | {"weight": weights})}
