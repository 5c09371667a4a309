"""The stage that turns one condition's distances into its network."""

from functools import partial
from typing import TYPE_CHECKING, cast

from coexscale.distances.catalogue import make_distance, point_map
from coexscale.files import PathLike
from coexscale.network import build
from coexscale.results import schemas
from coexscale.results.distances import read_distances
from coexscale.results.expression import Condition
from coexscale.results.networks import network_table
from coexscale.results.writing import Outputs
from coexscale.settings import Settings

if TYPE_CHECKING:
    from coexscale.distances.gp import GaussianProcessDistance


def build_network(
    condition: Condition,
    name: str,
    distances: PathLike | None,
    settings: Settings,
    threads: int = 1,
) -> Outputs:
    """Link one condition's genes. Without a file, the distances are computed as needed."""
    linked, network = condition.linked(), settings["network"]
    if not len(linked.genes):
        return {"network": schemas.NETWORK.empty_table()}
    graph = build.GraphSettings(**network | {"graph": network["graph"][name]})
    if name == "response" and graph.graph != "rmst":
        points = point_map(name, linked.profiles, settings[name])(linked.profiles)
        edges, weights = build.point_network(points, graph, threads)
    else:
        distance = make_distance(name, linked.profiles, settings.get(name, {}))
        rows = partial(read_distances, distances) if distances else distance.passes(threads)
        gp = cast("GaussianProcessDistance", distance) if name == "gp" else None
        edges, weights = build.build_network(name, rows, distance.size, graph, gp, threads)
    return {"network": network_table(linked.genes, edges, weights)}
