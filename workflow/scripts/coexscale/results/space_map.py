"""The coarse part of a partition space, laid out."""

import random
from dataclasses import dataclass

import igraph
import numpy as np

from coexscale.network.layout import in_unit_square
from coexscale.results.run_tables import RunTables
from coexscale.results.tables import Columns, rows_of, where
from coexscale.stability.scales import nearest_to_count

_LINKS_PER_NODE = 4


@dataclass(frozen=True)
class SpaceMap:
    """Linked coarse nodes with `x`, `y` and `group` added. Edges name rows of `nodes`."""

    nodes: Columns
    edges: Columns
    groups_are_robust: bool


def map_space(run: RunTables, distance: str) -> SpaceMap | None:
    """Lay out the coarse clusterings, or return None if no two of them are linked."""
    nodes, edges, sweep, groups = (
        run.columns(f"partition_space/{distance}/{name}")
        for name in ("nodes", "edges", "sweep", "groups")
    )
    if not len(groups["node"]):
        return None
    is_robust = bool(sweep["recommended"].any())
    fallback = nearest_to_count(sweep["n_clusters"], sweep["mean_vi"], len(run.conditions) // 2 + 1)
    row = sweep["recommended"].argmax() if is_robust else fallback
    groups = where(groups, markov_time=sweep["markov_time"][row])
    inside = nodes["coarse"][edges["source"]] & nodes["coarse"][edges["target"]]
    ends = np.searchsorted(groups["node"], [edges["source"][inside], edges["target"][inside]])
    ami = edges["ami"][inside]
    drawn = _strongest(ends, ami) | nodes["joint"][groups["node"]][ends].all(axis=0)
    ends, ami = ends[:, drawn], ami[drawn]
    places = _packed(igraph.Graph(len(groups["node"]), ends.T.tolist()), run.settings["seed"])
    return SpaceMap(
        rows_of(nodes, groups["node"])
        | {"x": places.real, "y": places.imag, "group": groups["group"]},
        {"source": ends[0], "target": ends[1], "ami": ami},
        is_robust,
    )


def _strongest(ends: np.ndarray, ami: np.ndarray) -> np.ndarray:
    """Mark each node's strongest links. Equal clusterings are all linked, by the thousand."""
    nodes = ends.ravel()
    order = np.lexsort((-np.tile(ami, 2), nodes))
    rank = np.empty(len(nodes), int)
    rank[order] = np.arange(len(nodes)) - np.searchsorted(nodes[order], nodes[order])
    return rank.reshape(ends.shape).min(axis=0) < _LINKS_PER_NODE


def _packed(graph: igraph.Graph, seed: int) -> np.ndarray:
    """Unlinked parts would drift far off, so each is tied to the largest while it is laid out."""
    parts = sorted(graph.connected_components(), key=len, reverse=True)
    graph.add_edges((part[0], parts[0][k % len(parts[0])]) for k, part in enumerate(parts[1:]))
    igraph.set_random_number_generator(random.Random(seed))
    try:
        return in_unit_square(np.array(graph.layout_fruchterman_reingold().coords) @ [1, 1j])
    finally:
        igraph.set_random_number_generator(random)
