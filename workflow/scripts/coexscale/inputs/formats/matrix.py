"""Making a grid of a matrix of numbers from a binary file."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from coexscale.errors import InputError
from coexscale.inputs.formats.delimited import Row
from coexscale.inputs.formats.grid import Grid, cell_text

_MOST_BULK_SAMPLES = 5000
_BARCODE = re.compile(r"[ACGT]{12,}")


def matrix_grid(
    name: str,
    values: np.ndarray,
    genes: Sequence[str],
    samples: Sequence[str],
    about: Mapping[str, Sequence[str]],
    symbols: Sequence[str] = (),
    quantity: str = "",
    worksheet: str = "",
) -> Grid:
    """`values` is genes × samples, and `about` holds columns that describe the samples."""
    if values.shape != (len(genes), len(samples)):
        raise InputError(f"{name} has more or fewer names than values. Write it again.")

    def rows() -> Iterator[Row]:
        yield Row(0, ["gene", "symbol", *samples])
        for index, gene in enumerate(genes):
            cells = map(cell_text, values[index].tolist())
            yield Row(index + 1, [gene, symbols[index] if symbols else "", *cells])

    described = [
        Row(-1, [key, "", *cells]) for key, cells in (about or {"sample": samples}).items()
    ]
    return Grid(name, rows, len(genes) + 1, worksheet=worksheet, about=described, quantity=quantity)


def refuse_single_cells(name: str, samples: Sequence[str], is_known: bool = False) -> None:
    n_barcodes = sum(bool(_BARCODE.search(sample)) for sample in samples)
    if is_known or len(samples) > _MOST_BULK_SAMPLES or n_barcodes > max(len(samples) / 2, 20):
        raise InputError(
            f"{name} seems to hold single cells, and a study needs samples. Make a pseudobulk "
            "table: add up the raw counts of each sample's cells, one cell type at a time, as "
            "scanpy.get.aggregate and Seurat's AggregateExpression do."
        )
