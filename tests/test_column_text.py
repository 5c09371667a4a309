"""Text that is written a column at a time, against Python's own and against other readers."""

import io
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.escape import unescape

from coexscale.results.column_text import in_full, six_digits
from coexscale.results.workbook import Worksheet
from studies import workbook

TEXTS = ["=1+1", "007", " padded ", "<b>&amp;</b>", "é\U0001f9ec", "a\x01b", "_x0041_", "a\nb", ""]


def by_python(values):
    return ["" if np.isnan(value) else f"{value:.6g}" for value in values]


@given(st.lists(st.floats(), min_size=1))
def test_six_digits_are_pythons_for_any_number(values):
    assert six_digits(np.array(values)).to_pylist() == by_python(values)


def test_six_digits_are_pythons_at_every_size_and_at_ties():
    generator = np.random.default_rng(0)
    sizes = 10.0 ** generator.integers(-310, 300, 20_000)
    ties = (generator.integers(10**5, 10**6, 5000) + 0.5) / 10.0 ** generator.integers(0, 12, 5000)
    powers = 10.0 ** np.arange(-12, 12)
    near_powers = np.outer(powers, [1, 1 - 1e-16, 1 - 4e-7, 1 - 6e-7, 1 + 3e-16]).ravel()
    values = np.r_[generator.normal(size=20_000) * sizes, ties, near_powers, -near_powers]
    assert six_digits(values).to_pylist() == by_python(values)


@given(st.lists(st.floats(allow_nan=False), min_size=1))
def test_numbers_in_full_read_back_the_same(values):
    assert [float(text) for text in in_full(np.array(values)).to_pylist()] == values


def test_a_text_column_may_be_longer_than_one_array_of_pyarrow():
    book = workbook({"long": Worksheet({"text": np.array(["x" * 1000] * 20_000)})})
    assert ZipFile(io.BytesIO(book)).read("xl/worksheets/sheet1.xml").count(b"x" * 1000) == 20_000


def test_other_programs_read_a_workbook_as_it_was_given():
    numbers = np.r_[0.1, -2e-300, np.nan, np.inf, 1 / 3, 5, 6, 7, 8]
    columns = {"text": np.array(TEXTS, object), "number": numbers, "count": np.arange(9)}
    empty = Worksheet({"gene": np.array([], object)}, if_empty="No genes.")
    book = io.BytesIO(workbook({"full": Worksheet(columns), "empty": empty}))
    sheets = openpyxl.load_workbook(book)
    texts, *others = (column[1:] for column in sheets["full"].iter_cols())
    assert [unescape(cell.value or "") for cell in texts] == TEXTS
    assert {cell.data_type for cell in texts[:-1]} == {"s"}
    assert [cell.value for cell in others[0]] == [n if np.isfinite(n) else None for n in numbers]
    assert sheets["empty"]["A2"].value == "No genes."
    assert pd.read_excel(book, "full", engine="calamine")["count"].tolist() == list(range(9))
