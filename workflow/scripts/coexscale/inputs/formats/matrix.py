"""Making grids of matrices and data frames, whose numbers need no parsing."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from coexscale.errors import InputError
from coexscale.inputs.formats.delimited import Row
from coexscale.inputs.formats.grid import Grid, cell_text, grid_of_columns
from coexscale.inputs.formats.headings import names_genes
from coexscale.inputs.formats.numbers import is_text

_MOST_BULK_SAMPLES = 5000
_BARCODE = re.compile(r"[ACGT]{12,}")


def matrix_grid(
    name: str,
    values: np.ndarray,
    labels: Mapping[str, np.ndarray],
    samples: Sequence[str],
    about: Mapping[str, Sequence[str]],
    **detail: Any,
) -> Grid:
    """`values` is genes × samples. The columns `labels` name the genes, and `about` the samples."""
    if any(values.shape != (len(names), len(samples)) for names in labels.values()):
        raise InputError(f"{name} has more or fewer names than values. Write it again.")
    described = [
        Row(-1, [key, *[""] * (len(labels) - 1), *cells])
        for key, cells in (about or {"sample": samples}).items()
    ]
    columns = [*labels.values(), *values.T]
    return grid_of_columns(name, [*labels, *samples], columns, about=described, **detail)


def as_array(column: Any) -> np.ndarray:
    """Return a pandas Series or Index as plain numbers, or else as objects with None for gaps."""
    if column.dtype.kind not in "iuf":
        cells = np.array(column.astype(object).to_numpy())
        cells[np.asarray(column.isna())] = None
        return cells
    return column.to_numpy(float, na_value=np.nan) if column.hasnans else column.to_numpy()


def can_name_genes(headings: Iterable[object], columns: Iterable[np.ndarray]) -> bool:
    """Whether one of a data frame's columns could give the ids, in place of its row numbers."""
    texts = (list(map(cell_text, column)) for column in columns if column.dtype.kind not in "iuf")
    return any(names_genes(str(heading)) for heading in headings) or any(
        is_text(cells) and len({cell for cell in cells if " " not in cell}) > len(cells) / 2
        for cells in texts
    )


def refuse_single_cells(name: str, samples: Sequence[str], is_known: bool = False) -> None:
    n_barcodes = sum(bool(_BARCODE.search(sample)) for sample in samples)
    if is_known or len(samples) > _MOST_BULK_SAMPLES or n_barcodes > max(len(samples) / 2, 20):
        raise InputError(
            f"{name} seems to hold single cells, and a study needs samples. Make a pseudobulk "
            "table: add up the raw counts of each sample's cells, one cell type at a time, as "
            "scanpy.get.aggregate and Seurat's AggregateExpression do."
        )
