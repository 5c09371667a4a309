"""Writing what a stage returns, each kind in its own file format."""

from collections.abc import Mapping
from functools import singledispatch
from pathlib import Path
from typing import Any

import pyarrow as pa

from coexscale.files import PathLike, atomic_path
from coexscale.results.distances import write_distances
from coexscale.results.graphml import LabelledGraph, write_graphml
from coexscale.results.spreadsheets import write_tsv_rows, write_tsv_table
from coexscale.results.tables import write_table

# What a stage returns: the contents of each of its rule's outputs, by name.
Outputs = dict[str, Any]


def write_outputs(paths: Any, contents: Mapping[str, Any]) -> None:
    """Write each of a rule's named outputs. One that names several files takes a list."""
    for name, place in paths.items():
        if isinstance(place, list):
            for path, content in zip(place, contents[name], strict=True):
                _write(content, path)
        else:
            _write(contents[name], place)


@singledispatch
def _write(rows: Any, path: PathLike) -> None:
    write_tsv_rows(path, rows)


@_write.register
def _(table: pa.Table, path: PathLike) -> None:
    if Path(path).suffix == ".tsv":
        write_tsv_table(path, table)
    else:
        write_table(path, table)


@_write.register
def _(blocks: pa.RecordBatchReader, path: PathLike) -> None:
    write_distances(path, blocks)


@_write.register
def _(graph: LabelledGraph, path: PathLike) -> None:
    write_graphml(path, graph)


@_write.register
def _(text: str, path: PathLike) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


@_write.register
def _(content: bytes, path: PathLike) -> None:
    with atomic_path(path) as scratch:
        scratch.write_bytes(content)
