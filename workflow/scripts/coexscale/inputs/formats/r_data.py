"""Matrices and data frames in R's .rds and .RData files, also inside lists such as a DGEList."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import rdata

from coexscale.errors import InputError
from coexscale.inputs.formats.grid import Grid, cell_text, grid_of_columns
from coexscale.inputs.formats.matrix import (
    as_array,
    can_name_genes,
    matrix_grid,
    refuse_single_cells,
)
from coexscale.inputs.formats.unpack import Content

_MOST_ROWS = 500_000
_SINGLE_CELL_CLASSES = (b"SeuratObject", b"SingleCellExperiment")
_EXPORT = (
    'In R, export the values with `write.csv(x, "counts.csv")`, where x is `assay(object)` for a '
    "DESeqDataSet or SummarizedExperiment and `exprs(object)` for an ExpressionSet. Export "
    "`colData(object)` or `pData(object)` likewise, and give both files to `coexscale init`."
)


def r_grids(content: Content) -> list[Grid]:
    """Return a grid for each data frame and named matrix. Several are treated as worksheets."""
    refuse_single_cells(content.name, [], any(c in content.data for c in _SINGLE_CELL_CLASSES))
    try:
        with warnings.catch_warnings(action="ignore"):
            extension = ".rda" if content.data.startswith(b"RD") else ".rds"
            parsed = rdata.parser.parse_data(content.data, extension=extension)
            grids = list(_grids(content.name, parsed.object, ""))
    except InputError:
        raise
    except Exception as error:  # the library has no error class of its own
        raise InputError(
            f"{content.name} is an R data file that cannot be read here "
            f"({type(error).__name__}). {_EXPORT}"
        ) from None
    if not grids:
        raise InputError(
            f"{content.name} is an R data file without a data frame or a matrix with row and "
            f"column names. {_EXPORT}"
        )
    return grids


def _grids(file: str, node: Any, title: str) -> Iterator[Grid]:
    """Walk the parsed objects. Converting a list first would lose its repeated names."""
    name = f"{file}[{title}]" if title else file
    parts = _named_parts(node)
    if node.info.type.name in ("INT", "REAL", "LGL"):
        item = _converted(node)
        if len(getattr(item, "coords", ())) == 2 and item.ndim == 2:
            genes, samples = (item[axis].values for axis in item.dims)
            titles = list(map(cell_text, samples))
            yield matrix_grid(name, item.values, {"gene": genes}, titles, {}, worksheet=title)
    elif node.info.type.name == "VEC" and "data.frame" in _attributes(node).get("class", ()):
        titles = [key for key, _ in parts]
        columns = [as_array(pd.Series(_converted(part))) for _, part in parts]
        row_names = _attributes(node)["row.names"].tolist()
        if not _are_row_numbers(row_names, titles, columns):
            titles.insert(0, "")
            columns.insert(0, np.array(row_names, object))
        yield grid_of_columns(name, titles, columns, worksheet=title)
    else:
        grids = [
            (key, grid)
            for key, part in parts
            for grid in _grids(file, part, f"{title}${key}".removeprefix("$"))
        ]
        by_key = dict(grids)
        if by_key.keys() >= {"abundance", "counts", "length"}:
            yield _tximport_counts(by_key, dict(parts))
            grids = [pair for pair in grids if pair[0] not in ("counts", "variance", "infReps")]
        yield from (grid for _, grid in grids)


def _tximport_counts(grids: Mapping[str, Grid], parts: Mapping[str, Any]) -> Grid:
    counts, lengths = grids["counts"], grids["length"]
    is_aligned = next(counts.rows()) == next(lengths.rows())
    if not (is_aligned and np.array_equal(counts.columns[0], lengths.columns[0])):
        raise InputError(
            f"{counts.name} and {lengths.name} differ in their genes or samples. In R, subset "
            "all of tximport's matrices alike, or save the counts alone."
        )
    scaling = parts.get("countsFromAbundance")
    scaling = "no" if scaling is None else str(_converted(scaling)[0])
    return replace(counts, lengths=lengths, scaling=scaling)


def _are_row_numbers(row_names: list[Any], titles: list[str], columns: list[np.ndarray]) -> bool:
    """Whether row names only number the rows, even sorted or filtered, and are not Entrez ids."""
    if any(isinstance(name, str) for name in row_names):
        return False
    # R stores 1 to n as NA and n.
    if None in row_names or sorted(row_names) == list(range(1, len(row_names) + 1)):
        return True
    return max(row_names) <= _MOST_ROWS and can_name_genes(titles, columns)


def _named_parts(node: Any) -> list[tuple[str, Any]]:
    """Return the names and elements of an R list, or [] for any other object."""
    if node.info.type.name == "VEC":
        keys = _attributes(node).get("names", ())
        return list(zip(map(cell_text, keys), node.value, strict=False))
    parts = []
    while node.info.type.name == "LIST":  # the objects of an .RData file form a chain
        parts.append((cell_text(node.tag and _converted(node.tag)), node.value[0]))
        node = node.value[1]
    return parts


def _attributes(node: Any) -> Mapping[str, Any]:
    return _converted(node.attributes) if node.attributes else {}


def _converted(node: Any) -> Any:
    return rdata.conversion.convert(node, default_encoding="utf-8")
