"""Making, writing and reading tables. Most jobs use plain columns: pandas is slow to import."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from coexscale.errors import InputError
from coexscale.files import PathLike, atomic_path
from coexscale.results.schemas import FORMAT_VERSION

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, np.ndarray]
# In memory, or the Parquet file that holds it, of which only the part that is needed is read.
Table: TypeAlias = pa.Table | PathLike

_ROWS_TO_SAMPLE = 5000


def make_table(schema: pa.Schema, columns: "Mapping[str, Any] | pd.DataFrame") -> pa.Table:
    """A table with the schema's columns. A string in place of a column is repeated down it."""
    length = max(len(columns[name]) for name in schema.names if not isinstance(columns[name], str))
    arrays = [
        pa.repeat(pa.scalar(columns[field.name], field.type), length)
        if isinstance(columns[field.name], str)
        else pa.array(columns[field.name], field.type if length == 0 else None).cast(field.type)
        for field in schema
    ]
    return pa.Table.from_arrays(arrays, schema=schema).combine_chunks()


def from_parts(schema: pa.Schema, parts: Sequence[Mapping[str, Any]]) -> pa.Table:
    """Tables end to end. In each part, a single value is repeated down its column."""
    columns: dict[str, Any] = {name: [] for name in schema.names}
    for part in parts:
        values = np.broadcast_arrays(*(np.atleast_1d(part[name]) for name in schema.names))
        for name, column in zip(schema.names, values, strict=True):
            columns[name] += column.tolist()
    return make_table(schema, columns)


def from_rows(schema: pa.Schema, rows: Sequence[Sequence[Any]]) -> pa.Table:
    return make_table(schema, {key: [row[i] for row in rows] for i, key in enumerate(schema.names)})


def write_table(path: PathLike, table: pa.Table) -> None:
    """Write Parquet with a row group for each chunk, which `read_rows` can pick out."""
    start = table.slice(0, _ROWS_TO_SAMPLE)
    # Trying a dictionary on values that never repeat takes longer than writing them.
    repeating = [
        field.name
        for field in table.schema
        if not pa.types.is_nested(field.type) and len(start[field.name].unique()) < len(start) / 2
    ]
    with (
        atomic_path(path) as scratch,
        pq.ParquetWriter(
            scratch, table.schema, compression="zstd", use_dictionary=repeating
        ) as file,
    ):
        for chunk in table.to_batches():
            file.write_batch(chunk)


def open_table(path: PathLike) -> pq.ParquetFile:
    file = pq.ParquetFile(path)
    version = int((file.schema_arrow.metadata or {}).get(b"coexscale_format", FORMAT_VERSION))
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} is in format {version}, and this coexscale reads up to {FORMAT_VERSION}. "
            "Upgrade coexscale."
        )
    return file


def read_table(table: Table, names: Sequence[str] | None = None) -> pa.Table:
    if isinstance(table, pa.Table):
        return table.select(names or table.column_names)
    return open_table(table).read(names, use_threads=False)


def column_names(table: Table) -> list[str]:
    return (
        table.column_names if isinstance(table, pa.Table) else open_table(table).schema_arrow.names
    )


def read_rows(table: Table, key: str) -> pa.Table:
    """The rows whose first column is `key`."""
    return pa.concat_tables(row_groups(table, key))


def row_groups(table: Table, key: str) -> Iterator[pa.Table]:
    """Yield an empty table, and then the rows whose first column is `key`, a group at a time."""
    if isinstance(table, pa.Table):
        schema, groups = table.schema, (pa.table(batch) for batch in table.to_batches())
    else:
        file = open_table(table)
        spans = (
            file.metadata.row_group(k).column(0).statistics for k in range(file.num_row_groups)
        )
        schema, groups = (
            file.schema_arrow,
            (
                file.read_row_group(k, use_threads=False)
                for k, span in enumerate(spans)
                if not (span and span.has_min_max) or span.min <= key <= span.max
            ),
        )
    yield schema.empty_table()
    for rows in groups:
        is_wanted = pc.equal(rows[0], key)
        yield rows if pc.all(is_wanted).as_py() else rows.filter(is_wanted)


def read_runs(table: Table, keys: Sequence[str]) -> Iterator[pa.Table]:
    """Each stretch of rows that agree in `keys`. A stretch must not begin within a row group."""
    file = None if isinstance(table, pa.Table) else open_table(table)
    groups = (
        (file.read_row_group(k, use_threads=False) for k in range(file.num_row_groups))
        if file
        else (pa.Table.from_batches([batch]) for batch in read_table(table).to_batches())
    )
    for _, parts in groupby(filter(len, groups), lambda rows: [rows[key][0] for key in keys]):
        yield pa.concat_tables(parts)


def read_columns(table: Table, names: Sequence[str] | None = None) -> Columns:
    loaded = read_table(table, names)
    return {name: loaded[name].to_numpy() for name in loaded.column_names}


def read_frame(table: Table) -> "pd.DataFrame":
    return read_table(table).to_pandas()


def distinct(table: Table, name: str) -> np.ndarray:
    """A column's values, in the order in which they first appear."""
    return read_table(table, [name])[0].unique().to_numpy(False)


def where(table: Columns, **wanted: object) -> Columns:
    kept = np.all([table[name] == value for name, value in wanted.items()], axis=0)
    return {name: column[kept] for name, column in table.items()}


def positions(genes: Sequence[str] | np.ndarray, wanted: Sequence[str] | np.ndarray) -> np.ndarray:
    """Where each wanted id stands in `genes`, or −1."""
    known, asked = (
        ids if isinstance(ids, pa.Array) else pa.array(ids, pa.string()) for ids in (genes, wanted)
    )
    return pc.index_in(asked, known).fill_null(-1).to_numpy().astype(np.int64)
