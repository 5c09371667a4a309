"""The stage that turns one condition's distances into its network."""

from functools import partial

from coexscale.distances.catalogue import make_distance
from coexscale.distances.gp import GaussianProcessDistance
from coexscale.files import PathLike
from coexscale.network import build
from coexscale.results import schemas
from coexscale.results.distances import read_distances
from coexscale.results.expression import Condition
from coexscale.results.networks import network_table
from coexscale.results.writing import Outputs
from coexscale.settings import Settings


def build_network(
    condition: Condition,
    name: str,
    distances: PathLike | None,
    settings: Settings,
    threads: int = 1,
) -> Outputs:
    """Without a file of `distances`, they are computed as they are needed."""
    linked, network = condition.linked(), settings["network"]
    if not len(linked.genes):
        return {"network": schemas.NETWORK.empty_table()}
    distance = make_distance(name, linked.profiles, settings.get(name, {}))
    rows = partial(read_distances, distances) if distances else distance.passes(threads)
    graph = build.GraphSettings(**network | {"graph": network["graph"][name]})
    gp = distance if isinstance(distance, GaussianProcessDistance) else None
    edges, weights = build.build_network(name, rows, distance.size, graph, gp, threads)
    return {"network": network_table(linked.genes, edges, weights)}
