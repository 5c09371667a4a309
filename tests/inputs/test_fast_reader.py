"""A clean table takes the fast reader, which must never differ from the reader of single rows."""

import numpy as np
import pytest

from coexscale.errors import InputError
from coexscale.inputs.formats import table
from coexscale.inputs.formats.orientation import find_layout
from coexscale.inputs.formats.reading import read_grids
from coexscale.inputs.formats.unpack import Content
from coexscale.notes import Notes

ODD_CELLS = ["", "NA", "NaN", "inf", "-0", "1e-3", "+2", " 3 ", '"4"', "1_0", "0x10", ".5", "5."]
ODD_CELLS += ["#N/A", "null", "1,5", "−1", "1d2", "TRUE", "٣"]
ODD_GENES = ["", "#g", "//", "gene", "g7", " g ", '"g"', '"g""h"', '"g,h"', "__no_feature", "NA"]
ODD_GENES += ["#REF!", "REV__g", "1-Mar", "007", "g\u00a0", '" g"', 'g"']
VALUES = np.random.default_rng(0).normal(size=(210, 3)).round(3).astype(str).tolist()


def outcome(text):
    notes = Notes()
    try:
        (grid,) = read_grids(Content("table", text.encode()), notes)
        read = table.read_table(find_layout(grid), 0, [2, 3, 4], notes)
    except InputError as error:
        return str(error)
    return read.genes, read.values.tobytes(), read.symbols, read.dropped, notes


def table_text(separator, column, odd):
    rows = [["gene", "symbol", *"abc"]] + [[f"g{k}", f"S{k}", *v] for k, v in enumerate(VALUES)]
    rows[200][column] = odd
    rows.insert(100, [])
    return "".join(separator.join(cells) + "\n" for cells in rows)


@pytest.mark.parametrize("separator", ["\t", ","])
@pytest.mark.parametrize(
    ("column", "odd"),
    [(3, cell) for cell in ODD_CELLS] + [(k, name) for name in ODD_GENES for k in (0, 1)],
)
def test_both_readers_agree_on_any_odd_cell(monkeypatch, separator, column, odd):
    text = table_text(separator, column, odd)
    either = outcome(text)
    monkeypatch.setattr(table, "read_clean_text", lambda *_: None)
    assert either == outcome(text)


@pytest.mark.parametrize("separator", ["\t", ","])
def test_a_clean_table_is_not_parsed_cell_by_cell(monkeypatch, separator):
    monkeypatch.delattr(table, "parse_numbers")
    genes, _, _, dropped, _ = outcome(table_text(separator, 0, "__no_feature"))
    assert (len(genes), list(dropped)) == (209, ["__no_feature"])


def read_values(cells):
    rows = [f"g{k}\t" + "\t".join(row) for k, row in enumerate(np.reshape(cells, (-1, 3)))]
    (grid,) = read_grids(Content("table", "\n".join(["gene\ta\tb\tc", *rows]).encode()), Notes())
    return table.read_table(find_layout(grid), 0, [1, 2, 3], Notes()).values.ravel().tolist()


@pytest.mark.parametrize("genes", [20, 300])
def test_counts_with_points_for_thousands_are_not_read_as_decimals(genes):
    counts = [1427, *np.random.default_rng(0).integers(0, 2000, 3 * genes - 1)]
    with pytest.raises(InputError, match=r"line 2, `a`: `1\.427` could hold a decimal mark or a"):
        read_values([f"{count:,}".replace(",", ".") for count in counts])


@pytest.mark.parametrize(
    "cells",
    [
        [f"{100 + k}.000" if k % 2 else f"{k + 1}.427" for k in range(900)],
        ["999" if k % 2 else f"{20 + k % 15}.430" for k in range(900)],
        ["12.5", *(str(k) if k % 2 else f"{k}.427" for k in range(1, 900))],
    ],
    ids=["padded whole numbers", "one round value", "fewer decimals"],
)
def test_three_decimals_are_otherwise_read_as_decimals(cells):
    assert read_values(cells) == list(map(float, cells))
