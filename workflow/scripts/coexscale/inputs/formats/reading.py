"""Reading any tabular file into grids: text, GEO, workbooks, Parquet, AnnData and R data."""

import io
import re

from coexscale.errors import InputError
from coexscale.inputs.formats.delimited import Row, find_separator, split_rows
from coexscale.inputs.formats.grid import Grid, cell_text, grid_of_columns, grid_of_rows
from coexscale.inputs.formats.text import read_lines
from coexscale.inputs.formats.unpack import Content
from coexscale.inputs.messages import choices
from coexscale.notes import Notes

_WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_HDF5_MAGIC = b"\x89HDF\r\n"
_R_MAGIC = re.compile(rb"RD[XAB][23]\n|X\n\0\0\0[\2\3]|A\n[23]\n\d{6}\n")
_GEO_BEGIN = re.compile(r'"?!(dataset|series_matrix|sample|platform)_table_begin', re.IGNORECASE)
_GEO_END = re.compile(r'"?!\w+_table_end', re.IGNORECASE)


def read_grids(
    content: Content, notes: Notes, worksheet: str = "", kind: str = "counts"
) -> list[Grid]:
    """Return the file's grid, or one grid for each worksheet that is not empty.

    `kind` is the setting `values`, by which the layer of an AnnData is chosen.
    """
    if content.data.startswith(_WORKBOOK_MAGIC):
        return _worksheets(content, worksheet)
    if content.data.startswith(b"PAR1"):
        return [_parquet(content)]
    # These two readers are imported late because they need numpy, which is slow to import.
    if content.data.startswith(_HDF5_MAGIC):
        from coexscale.inputs.formats.h5ad import h5ad_grid

        return [h5ad_grid(content, kind)]
    if _R_MAGIC.match(content.data):
        from coexscale.inputs.formats.r_data import r_grids

        grids = r_grids(content)
        return [grid for grid in grids if grid.worksheet == worksheet] or grids
    if content.data.startswith(b"%%MatrixMarket"):
        raise InputError(
            f"{content.name} is a sparse matrix without names, as is usual for single cells. Make "
            "a pseudobulk table: add up the raw counts of each sample's cells."
        )
    return [_text_grid(content.name, read_lines(content, notes))]


def _text_grid(name: str, lines: list[str]) -> Grid:
    begins = [i for i, line in enumerate(lines) if "!" in line[:2] and _GEO_BEGIN.match(line)]
    if len(begins) > 1:
        raise InputError(
            f"{name} is a GEO family file, with one table per sample. "
            "Use the series matrix file of the same series."
        )
    start = begins[0] + 1 if begins else 0
    preamble, table = lines[:start], lines[start:]
    if begins:
        end = next((i for i, line in enumerate(table) if _GEO_END.match(line)), None)
        if end is None:
            raise InputError(f"{name} stops before the end of its table. Download it again.")
        table = table[:end]
    separator = find_separator(table or [""])
    return Grid(
        name,
        lambda: split_rows(table, separator, start + 1),
        len(table),
        "line",
        separator,
        geo_preamble=preamble,
        lines=preamble + table,
    )


def _worksheets(content: Content, wanted: str) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    grids = []
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content.data))
        titles = workbook.sheet_names
        for title in titles:
            if not wanted or title.strip().casefold() == wanted.casefold():
                cells = workbook.get_sheet_by_name(title).to_python(skip_empty_area=False)
                rows = [Row(n, list(map(cell_text, row))) for n, row in enumerate(cells, 1)]
                grids.append(
                    grid_of_rows(f"{content.name}[{title}]", rows, worksheet=title.strip())
                )
    except CalamineError as error:
        raise InputError(
            f"{content.name} cannot be read as a workbook ({error}). Save it again as xlsx."
        ) from None
    if not grids:
        raise InputError(f"{content.name} has no worksheet `{wanted}`. {choices(wanted, titles)}")
    if not any(grid.length for grid in grids):
        raise InputError(f"{grids[0].name} is empty. Name the worksheet that holds the data.")
    return [grid for grid in grids if grid.length]


def _parquet(content: Content) -> Grid:
    import numpy as np
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        table = pq.ParquetFile(pa.BufferReader(content.data)).read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{content.name} is damaged ({error}). Write it again.") from None
    # pandas stores its index, which holds the ids, as the last columns.
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    names = table.column_names
    table = table.select(sorted(range(len(names)), key=lambda i: names[i] not in index))
    headings = [re.sub(r"__index_level_\d+__", "", name) for name in table.column_names]
    columns = [
        column.to_numpy()
        if pa.types.is_integer(column.type) or pa.types.is_floating(column.type)
        else np.fromiter(column.to_pylist(), object)
        for column in table.columns
    ]
    return grid_of_columns(content.name, headings, columns)
