"""A clean table takes the fast reader, which must never differ from the reader of single rows."""

import numpy as np
import pandas as pd
import pytest

from coexscale.errors import InputError
from coexscale.inputs.formats import table

ODD_CELLS = ["", "NA", "NaN", "inf", "-0", "1e-3", "+2", " 3 ", '"4"', "1_0", "0x10", ".5", "5."]
ODD_CELLS += ["#N/A", "null", "1,5", "−1", "1d2", "TRUE", "٣"]
ODD_GENES = ["", "#g", "//", "gene", "g7", " g ", '"g"', '"g""h"', '"g,h"', "__no_feature", "NA"]
ODD_GENES += ["#REF!", "REV__g", "1-Mar", "007", "g\u00a0", '" g"', 'g"']


def outcome(study):
    try:
        read = study.read()
    except InputError as error:
        return [str(error)]
    return [
        part.to_csv() if isinstance(part, pd.DataFrame) else None for part in vars(read).values()
    ]


def write_table(study, separator, row, column, odd):
    values = np.random.default_rng(0).normal(size=(260, 3)).round(3).astype(str)
    rows = [["gene", "symbol", *"abc"]] + [[f"g{k}", f"S{k}", *v] for k, v in enumerate(values)]
    rows[row][column] = odd
    study.write("table", "".join(separator.join(cells) + "\n" for cells in rows))
    study.sheet({"a": 5, "b": 10, "c": 20})


@pytest.mark.parametrize("separator", ["\t", ","])
@pytest.mark.parametrize(
    ("column", "odd"),
    [(3, cell) for cell in ODD_CELLS] + [(k, name) for name in ODD_GENES for k in (0, 1)],
)
def test_both_readers_agree_on_any_odd_cell(study, monkeypatch, separator, column, odd):
    write_table(study, separator, 250, column, odd)
    either = outcome(study)
    monkeypatch.setattr(table, "read_clean_text", lambda *_: None)
    assert either == outcome(study)


@pytest.mark.parametrize("separator", ["\t", ","])
def test_a_clean_table_is_not_read_row_by_row(study, monkeypatch, separator):
    write_table(study, separator, 250, 1, "NA")
    monkeypatch.delattr(table, "_read_rows")
    assert len(study.profiles()) == 260
