"""Distance matrices, written and read a block of rows at a time."""

import logging
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from coexscale.compiled.threads import slices
from coexscale.files import PathLike
from coexscale.results import schemas
from coexscale.results.tables import arrow_schema, row_groups

log = logging.getLogger(__name__)

_GROUP_ROWS = 256


def write_distances(genes: np.ndarray, rows: Iterator[np.ndarray], path: PathLike) -> None:
    schema = arrow_schema(schemas.DISTANCES)
    # Distances barely compress, and trying would take longer than computing them.
    plain = {"compression": "none", "use_dictionary": False, "write_statistics": False}
    with pq.ParquetWriter(path, schema, **plain) as file:
        for part in slices(len(genes), _GROUP_ROWS):
            block = list(islice(rows, _GROUP_ROWS))
            offsets = np.cumsum([0, *map(len, block)])
            lists = pa.LargeListArray.from_arrays(offsets, np.concatenate(block))
            file.write_batch(pa.record_batch([pa.array(genes[part]), lists], schema=schema))
            log.info("%d of %d genes", part.stop, len(genes))


def read_distances(path: PathLike) -> Iterator[np.ndarray]:
    for group in filter(len, row_groups(path)):
        lists = group["distances"].combine_chunks()
        yield from np.split(lists.values.to_numpy(), lists.offsets.to_numpy()[1:-1])
