"""Networks, with gene ids in the files and row numbers in memory."""

import numpy as np
import pyarrow as pa

from coexscale.network.edges import Edges
from coexscale.results import schemas
from coexscale.results.tables import Columns, Table, make_table, positions, read_columns, read_table


def network_table(genes: np.ndarray, edges: Edges, weights: np.ndarray) -> pa.Table:
    ids = pa.array(genes, pa.string())
    columns = {"source": ids.take(edges.source), "target": ids.take(edges.target)}
    return make_table(schemas.NETWORK, {**columns, "distance": edges.distance, "weight": weights})


def read_numbered(edges: Table, genes: np.ndarray) -> Columns:
    """Any table of edges, with `source` and `target` as row numbers."""
    table, ends = read_table(edges), ["source", "target"]
    numbered = {end: positions(genes, table[end]) for end in ends}
    return numbered | read_columns(table.drop_columns(ends))


def read_network(network: Table, genes: np.ndarray) -> tuple[Edges, np.ndarray]:
    table = read_numbered(network, genes)
    return Edges(table["source"], table["target"], table["distance"]), table["weight"]
