"""Making, writing and reading tables. Most jobs use plain columns: pandas is slow to import."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from coexscale.errors import DamagedTableError, InputError
from coexscale.files import PathLike
from coexscale.results.schemas import FORMAT_KEY, FORMAT_VERSION, Schema

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, np.ndarray]
# In memory, or the Parquet file that holds it, of which only the part that is needed is read.
Table: TypeAlias = pa.Table | PathLike
Ids: TypeAlias = Sequence[str] | np.ndarray | pa.Array | pa.ChunkedArray

_ROWS_TO_SAMPLE = 5000


def arrow_schema(schema: Schema) -> pa.Schema:
    """The schema as pyarrow takes it, stamped with the format version."""
    types = {name: pa.type_for_alias(kind.removesuffix("[]")) for name, kind in schema.items()}
    lists = {name: pa.large_list(types[name]) for name in schema if schema[name].endswith("[]")}
    return pa.schema(types | lists, {FORMAT_KEY: str(FORMAT_VERSION)})


def make_table(schema: Schema, columns: Mapping[str, Any]) -> pa.Table:
    """A table with the schema's columns. A string in place of a column is repeated down it."""
    length = max(len(columns[name]) for name in schema if not isinstance(columns[name], str))
    fields = arrow_schema(schema)
    arrays = [
        pa.repeat(pa.scalar(columns[field.name], field.type), length)
        if isinstance(columns[field.name], str)
        else pa.array(columns[field.name], field.type if length == 0 else None).cast(field.type)
        for field in fields
    ]
    return pa.Table.from_arrays(arrays, schema=fields).combine_chunks()


def from_parts(schema: Schema, parts: Iterable[Mapping[str, Any]] = ()) -> pa.Table:
    """Tables end to end. In each part, a single value is repeated down its column."""
    columns: dict[str, Any] = {name: [] for name in schema}
    for part in parts:
        values = np.broadcast_arrays(*(np.atleast_1d(part[name]) for name in schema))
        for name, column in zip(schema, values, strict=True):
            columns[name] += column.tolist()
    return make_table(schema, columns)


def from_rows(schema: Schema, rows: Sequence[Sequence[Any]]) -> pa.Table:
    return make_table(schema, {name: [row[k] for row in rows] for k, name in enumerate(schema)})


def write_table(path: PathLike, table: pa.Table) -> None:
    """Write Parquet with a row group for each chunk, which `row_groups` can pick out."""
    start = table.slice(0, _ROWS_TO_SAMPLE)
    # Trying a dictionary on values that never repeat takes longer than writing them.
    repeating = [
        field.name
        for field in table.schema
        if not pa.types.is_nested(field.type) and len(start[field.name].unique()) < len(start) / 2
    ]
    with pq.ParquetWriter(path, table.schema, compression="zstd", use_dictionary=repeating) as file:
        for chunk in table.to_batches():
            file.write_batch(chunk)


@contextmanager
def open_table(path: PathLike) -> Iterator[pq.ParquetFile]:
    """Open a file for the block, in which any fault of the file becomes an error that names it."""
    try:
        with pq.ParquetFile(path) as file:
            if (version := format_of(file.schema_arrow)) > FORMAT_VERSION:
                raise InputError(
                    f"{path} is in format {version}, and this coexscale reads up to "
                    f"{FORMAT_VERSION}. Upgrade coexscale."
                )
            yield file
    except (pa.ArrowException, OSError) as error:
        if isinstance(error, MemoryError | PermissionError):
            raise
        raise DamagedTableError(path) from error


def format_of(schema: pa.Schema) -> int:
    return int((schema.metadata or {}).get(FORMAT_KEY, FORMAT_VERSION))


def read_table(table: Table, names: Sequence[str] | None = None) -> pa.Table:
    if isinstance(table, pa.Table):
        return table.select(names or table.column_names)
    with open_table(table) as file:
        return file.read(names, use_threads=False)


def row_groups(table: Table, key: str | None = None) -> Iterator[pa.Table]:
    """Yield an empty table, then a group of rows at a time: all, or those that start with `key`."""
    if isinstance(table, pa.Table):
        yield table.slice(0, 0)
        yield from (_with_key(pa.table(batch), key) for batch in table.to_batches())
        return
    with open_table(table) as file:
        yield file.schema_arrow.empty_table()
        for group in range(file.num_row_groups):
            span = file.metadata.row_group(group).column(0).statistics
            if key is None or not (span and span.has_min_max) or span.min <= key <= span.max:
                yield _with_key(file.read_row_group(group, use_threads=False), key)


def _with_key(rows: pa.Table, key: str | None) -> pa.Table:
    if key is None or pc.all(is_wanted := pc.equal(rows[0], key)).as_py():
        return rows
    return rows.filter(is_wanted)


def read_columns(table: Table, names: Sequence[str] | None = None) -> Columns:
    loaded = read_table(table, names)
    return {name: loaded[name].to_numpy() for name in loaded.column_names}


def read_frame(table: Table) -> "pd.DataFrame":
    return read_table(table).to_pandas()


def distinct(table: Table, name: str) -> np.ndarray:
    """A column's values, in the order in which they first appear."""
    return read_table(table, [name])[0].unique().to_numpy(False)


def rows_of(table: Columns, rows: np.ndarray | slice) -> Columns:
    return {name: column[rows] for name, column in table.items()}


def where(table: Columns, **wanted: object) -> Columns:
    return rows_of(table, np.all([table[name] == value for name, value in wanted.items()], axis=0))


def positions(genes: Ids, wanted: Ids) -> np.ndarray:
    """Where each wanted id stands in `genes`, or −1."""
    known, asked = (
        ids if isinstance(ids, pa.Array | pa.ChunkedArray) else pa.array(ids, pa.string())
        for ids in (genes, wanted)
    )
    return pc.index_in(asked, known).fill_null(-1).to_numpy().astype(np.int64)
