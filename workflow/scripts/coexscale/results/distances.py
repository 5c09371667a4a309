"""Distance matrices, written and read a block of rows at a time."""

import logging
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from coexscale.compiled.threads import slices
from coexscale.files import PathLike, atomic_path
from coexscale.results import schemas
from coexscale.results.tables import open_table

log = logging.getLogger(__name__)

_GROUP_ROWS = 256


def distance_blocks(genes: np.ndarray, rows: Iterable[np.ndarray]) -> pa.RecordBatchReader:
    """The table as a stream, since the whole may not fit in memory."""
    remaining = iter(rows)

    def blocks() -> Iterator[pa.RecordBatch]:
        for part in slices(len(genes), _GROUP_ROWS):
            block = list(islice(remaining, _GROUP_ROWS))
            offsets = np.cumsum([0, *map(len, block)])
            lists = pa.LargeListArray.from_arrays(offsets, np.concatenate(block))
            yield pa.record_batch([pa.array(genes[part]), lists], schema=schemas.DISTANCES)
            log.info("%d of %d genes", part.stop, len(genes))

    return pa.RecordBatchReader.from_batches(schemas.DISTANCES, blocks())


def write_distances(path: PathLike, blocks: pa.RecordBatchReader) -> None:
    # Distances barely compress, and trying would take longer than computing them.
    plain = {"compression": "none", "use_dictionary": False, "write_statistics": False}
    with atomic_path(path) as scratch, pq.ParquetWriter(scratch, blocks.schema, **plain) as file:
        for block in blocks:
            file.write_batch(block)


def read_distances(path: PathLike) -> Iterator[np.ndarray]:
    file = open_table(path)
    for group in range(file.num_row_groups):
        lists = file.read_row_group(group, ["distances"], use_threads=False)[0].combine_chunks()
        yield from np.split(lists.values.to_numpy(), lists.offsets.to_numpy()[1:-1])
