"""R's data frames, by the help pages `row.names` and `data.frame`."""

import gzip

import pandas as pd
import pytest
import rdata

from coexscale.inputs.formats.reading import read_grids
from coexscale.inputs.formats.unpack import Content
from coexscale.notes import Notes


def cells(tmp_path, frame, write=rdata.write_rds, renamed=(b"", b"")):
    write(tmp_path / "file", frame)
    data = gzip.decompress((tmp_path / "file").read_bytes()).replace(*renamed)
    (grid,) = read_grids(Content("file", data), Notes())
    return [row.cells for row in grid.rows()]


def frame(row_names, **columns):
    table = pd.DataFrame(columns | {"wt_0h": [5.0, 6.5, 7.0]}, pd.Index(row_names, dtype="i4"))
    table = table.astype({key: object for key in table if table[key].dtype != float})
    return table.set_axis(table.columns.astype(object), axis=1)


@pytest.mark.parametrize(
    ("row_names", "columns", "first_column"),
    [
        ([7157, 672, 1], {}, ["", "7157", "672", "1"]),
        ([7157, 672, 1], {"about": ["a b", "c d", "e f"]}, ["", "7157", "672", "1"]),
        ([7157, 672, 100287102], {"symbol": [*"ABC"]}, ["", "7157", "672", "100287102"]),
        ([1, 2, 3], {}, ["wt_0h", "5", "6.5", "7"]),
        ([3, 1, 2], {}, ["wt_0h", "5", "6.5", "7"]),
        ([2, 5, 9], {"X": [*"ABC"]}, ["X", *"ABC"]),
    ],
)
def test_integer_row_names_are_ids_unless_they_number_the_rows(
    tmp_path, row_names, columns, first_column
):
    """`?row.names`: they may be integer or character, and the automatic ones are 1 to n."""
    assert [row[0] for row in cells(tmp_path, frame(row_names, **columns))] == first_column


@pytest.mark.parametrize("in_workspace", [False, True])
def test_columns_with_one_heading_are_all_kept(tmp_path, in_workspace):
    """`?data.frame`: with `check.names = FALSE`, names may be duplicated."""
    table = frame([7157, 672, 1], wt_Xh=[1.0, 2.0, 3.0])
    saved = ({"counts": table}, rdata.write_rda) if in_workspace else (table, rdata.write_rds)
    header, first, *_ = cells(tmp_path, *saved, renamed=(b"wt_Xh", b"wt_0h"))
    assert (header, first) == (["", "wt_0h", "wt_0h"], ["7157", "1", "5"])
