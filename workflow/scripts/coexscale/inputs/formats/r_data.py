"""Matrices and data frames in R's .rds and .RData files, also inside lists such as a DGEList."""

import warnings
from collections.abc import Iterator
from typing import Any

from coexscale.errors import InputError
from coexscale.inputs.formats.delimited import Row
from coexscale.inputs.formats.grid import Grid, cell_text, held_grid
from coexscale.inputs.formats.matrix import matrix_grid, refuse_single_cells
from coexscale.inputs.formats.unpack import Content

_SINGLE_CELL_CLASSES = (b"SeuratObject", b"SingleCellExperiment")
_EXPORT = (
    'In R, export the values with `write.csv(x, "counts.csv")`, where x is `assay(object)` for a '
    "DESeqDataSet or SummarizedExperiment and `exprs(object)` for an ExpressionSet. Export "
    "`colData(object)` or `pData(object)` likewise, and give both files to `coexscale init`."
)


def r_grids(content: Content) -> list[Grid]:
    """One grid for each matrix with names and each data frame. Several count as worksheets."""
    import rdata

    refuse_single_cells(content.name, [], any(c in content.data for c in _SINGLE_CELL_CLASSES))
    try:
        with warnings.catch_warnings(action="ignore"):
            extension = ".rda" if content.data.startswith(b"RD") else ".rds"
            parsed = rdata.parser.parse_data(content.data, extension=extension)
            found = rdata.conversion.convert(parsed, default_encoding="utf-8")
    except Exception as error:  # the library has no error class of its own
        raise InputError(
            f"{content.name} is an R data file that cannot be read here "
            f"({type(error).__name__}). {_EXPORT}"
        ) from None
    if not (grids := list(_grids(content.name, found, ""))):
        raise InputError(
            f"{content.name} is an R data file without a data frame or a matrix with row and "
            f"column names. {_EXPORT}"
        )
    return grids


def _grids(file: str, item: Any, title: str) -> Iterator[Grid]:
    name = f"{file}[{title}]" if title else file
    if isinstance(item, dict):
        for key, part in item.items():
            yield from _grids(file, part, f"{title}${key}".removeprefix("$"))
    elif hasattr(item, "columns"):
        has_row_names = item.index.dtype.kind not in "iu"
        cells = item.astype(object).where(item.notna(), None).itertuples(index=has_row_names)
        header = Row(0, [""] * has_row_names + [cell_text(column) for column in item.columns])
        rows = (Row(number, list(map(cell_text, row))) for number, row in enumerate(cells, 1))
        yield held_grid(name, [header, *rows], worksheet=title)
    elif len(getattr(item, "coords", ())) == 2 and item.ndim == 2:
        genes, samples = ([*map(cell_text, item[axis].values.tolist())] for axis in item.dims)
        yield matrix_grid(name, item.values, genes, samples, {}, worksheet=title)
