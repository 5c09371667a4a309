"""Networks, with gene ids in the files and row numbers in memory."""

import numpy as np
import pyarrow as pa

from coexscale.network.edges import Edges
from coexscale.results import schemas
from coexscale.results.tables import Columns, Table, make_table, positions, read_columns


def network_table(genes: np.ndarray, edges: Edges, weights: np.ndarray) -> pa.Table:
    columns = {"source": genes[edges.source], "target": genes[edges.target]}
    return make_table(schemas.NETWORK, {**columns, "distance": edges.distance, "weight": weights})


def read_numbered(edges: Table, genes: np.ndarray) -> Columns:
    """Any table of edges, with `source` and `target` as row numbers."""
    table = read_columns(edges)
    return table | {end: positions(genes, table[end]) for end in ("source", "target")}


def read_network(network: Table, genes: np.ndarray) -> tuple[Edges, np.ndarray]:
    table = read_numbered(network, genes)
    return Edges(table["source"], table["target"], table["distance"]), table["weight"]
