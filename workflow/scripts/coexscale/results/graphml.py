"""Networks for Cytoscape and Gephi."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from html import escape

import numpy as np

from coexscale.files import PathLike, atomic_path

_NOT_XML = dict.fromkeys([*range(32), 0xFFFE, 0xFFFF], " ")
_TYPES = {"i": "int", "u": "int", "f": "double", "b": "boolean"}


@dataclass(frozen=True)
class LabelledGraph:
    """Every column becomes an attribute, but `source` and `target`, which are row numbers."""

    nodes: Mapping[str, np.ndarray]
    edges: Mapping[str, np.ndarray]


def write_graphml(path: PathLike, labelled: LabelledGraph) -> None:
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in _lines(labelled.nodes, labelled.edges))


def _lines(nodes: Mapping[str, np.ndarray], edges: Mapping[str, np.ndarray]) -> Iterator[str]:
    """igraph's writer is not used, as it types every number as a double."""
    measures = {name: edges[name] for name in sorted(edges.keys() - {"source", "target"})}
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for prefix, owner, columns in (("v", "node", nodes), ("e", "edge", measures)):
        for name, column in columns.items():
            kind = _TYPES.get(column.dtype.kind, "string")
            about = f'attr.name="{_text(name)}" attr.type="{kind}"'
            yield f'  <key id="{prefix}_{_text(name)}" for="{owner}" {about}/>'
    yield '  <graph id="G" edgedefault="undirected">'
    for number, data in enumerate(zip(*_data("v", nodes), strict=True)):
        yield f'    <node id="n{number}">{"".join(data)}</node>'
    ends = edges["source"].tolist(), edges["target"].tolist()
    for source, target, *values in zip(*ends, *_data("e", measures), strict=True):
        yield f'    <edge source="n{source}" target="n{target}">{"".join(values)}</edge>'
    yield "  </graph>"
    yield "</graphml>"


def _data(prefix: str, columns: Mapping[str, np.ndarray]) -> Iterator[list[str]]:
    """Each column's elements. A missing value has none."""
    for name, column in columns.items():
        start = f'<data key="{prefix}_{_text(name)}">'
        spell = _number if column.dtype.kind in _TYPES else _text
        yield [
            "" if value is None or value != value else f"{start}{spell(value)}</data>"
            for value in column.tolist()
        ]


def _number(value: object) -> str:
    return repr(value).lower().replace("inf", "Infinity")


def _text(value: object) -> str:
    return escape(str(value).translate(_NOT_XML))
