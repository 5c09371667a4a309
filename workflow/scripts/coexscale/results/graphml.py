"""Networks for Cytoscape and Gephi."""

from collections.abc import Iterator
from html import escape
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coexscale.results.column_text import end_to_end, in_full, joined, spelt
from coexscale.results.tables import Columns

_NOT_XML = dict.fromkeys([*range(32), 0xFFFE, 0xFFFF], " ")
_TYPES = {"i": "int", "u": "int", "f": "double", "b": "boolean"}
_EDGES_AT_ONCE = 100_000


def write_graphml(nodes: Columns, edges: Columns, path: Path) -> None:
    """Every column becomes an attribute, but `source` and `target`, which are row numbers.

    igraph's writer is not used, as it types every number as a double.
    """
    measures = {name: edges[name] for name in sorted(edges.keys() - {"source", "target"})}
    with path.open("wb") as file:
        file.writelines(f"{line}\n".encode() for line in _opening(nodes, measures))
        numbers = in_full(np.arange(len(next(iter(nodes.values())))))
        data = _data("v", nodes, slice(None))
        file.write(end_to_end(joined('    <node id="n', numbers, '">', *data, "</node>\n")))
        for start in range(0, len(edges["source"]), _EDGES_AT_ONCE):
            rows = slice(start, start + _EDGES_AT_ONCE)
            source, target = (numbers.take(edges[end][rows]) for end in ("source", "target"))
            tag = '    <edge source="n', source, '" target="n', target, '">'
            file.write(end_to_end(joined(*tag, *_data("e", measures, rows), "</edge>\n")))
        file.write(b"  </graph>\n</graphml>\n")


def _opening(nodes: Columns, measures: Columns) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for prefix, owner, columns in (("v", "node", nodes), ("e", "edge", measures)):
        for name, column in columns.items():
            kind = _TYPES.get(column.dtype.kind, "string")
            about = f'attr.name="{_text(name)}" attr.type="{kind}"'
            yield f'  <key id="{prefix}_{_text(name)}" for="{owner}" {about}/>'
    yield '  <graph id="G" edgedefault="undirected">'


def _data(prefix: str, columns: Columns, rows: slice) -> Iterator[pa.Array]:
    """Each column's elements. A missing value has none."""
    for name, column in columns.items():
        if column.dtype.kind in _TYPES:
            values = pc.replace_substring(in_full(column[rows]), "inf", "Infinity")
        else:
            values = spelt(pa.array(column[rows], pa.string()), lambda text: text and _text(text))
        yield joined(f'<data key="{prefix}_{_text(name)}">', values, "</data>").fill_null("")


def _text(value: object) -> str:
    return escape(str(value).translate(_NOT_XML))
