"""Networks for Cytoscape and Gephi."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from coexscale.files import PathLike, atomic_path

_CONTROL_CHARACTERS = dict.fromkeys(range(32), " ")  # XML cannot hold them


@dataclass(frozen=True)
class LabelledGraph:
    """Every column becomes an attribute, but `source` and `target`, which are row numbers."""

    nodes: Mapping[str, np.ndarray]
    edges: Mapping[str, np.ndarray]


def write_graphml(path: PathLike, labelled: LabelledGraph) -> None:
    import igraph  # slow to import, and most jobs write no graph

    nodes, edges = labelled.nodes, labelled.edges
    graph = igraph.Graph(len(nodes["name"]), np.c_[edges["source"], edges["target"]].tolist())
    for name, column in nodes.items():
        values = column.tolist()
        is_text = column.dtype.kind in "OU"
        graph.vs[name] = [v.translate(_CONTROL_CHARACTERS) for v in values] if is_text else values
    for name in sorted(edges.keys() - {"source", "target"}):
        graph.es[name] = edges[name].tolist()
    with atomic_path(path) as scratch, scratch.open("wb") as file:
        graph.write_graphml(file)
