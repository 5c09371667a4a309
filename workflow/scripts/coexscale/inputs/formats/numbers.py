"""Reading cells as numbers, with decimal commas, grouped thousands and missing values."""

import re
from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coexscale.errors import InputError
from coexscale.inputs.messages import counted

_MISSING = (
    r"|na|n/a|n\.a\.?|<na>|\(?null\)?|-?nan|none|nil|nd|n/d|n\.d\.?|missing|not available|\(blank\)"
    r"|[-–—.?]{1,3}|\\n|#n/a|#nv|#[\w/]+[!?]|na_real_"
    r"|undetermined|undet\.?|no c[tq]|filtered"
)
_INFINITE = r"[-+]?(inf|infinity|∞)"
_SPACE = "[ '’\u00a0\u202f\u2009]"


def _numeral(decimal: str, group: str) -> str:
    whole = rf"([0-9]+|[1-9][0-9]{{0,2}}(({group}|{_SPACE})[0-9]{{3}})+)"
    return rf"[-+−–]?({whole}({decimal}[0-9]*)?|{decimal}[0-9]+)(e[-+−]?[0-9]+)?"


_WITH_POINT, _WITH_COMMA = _numeral(r"\.", ","), _numeral(",", r"\.")
_PLAIN = r"-?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?"
_IS_NUMBER = re.compile(f"{_WITH_POINT}|{_WITH_COMMA}|{_INFINITE}", re.IGNORECASE)
_IS_ROUGH = re.compile(r"-?[0-9]{1,30}(\.[0-9]*)?(e(-[0-9]+|\+?0?[0-9]{1,2}))?", re.IGNORECASE)
_IS_MISSING = re.compile(_MISSING, re.IGNORECASE)
_DECIMAL_OR_THOUSANDS = (
    "could hold a decimal mark or a thousands separator. "
    "Save the table with decimal points and no thousands separators."
)
# Decimal tables have a few round values too, such as a floor or a Ct of 40.
_FEWEST_WHOLE_NUMBERS = 10


def is_number(cell: str) -> bool:
    return (cell.isdecimal() and cell.isascii()) or bool(_IS_NUMBER.fullmatch(cell))


class NoNumberError(InputError):
    """A cell among the values is text."""


def is_missing(cell: str) -> bool:
    return bool(_IS_MISSING.fullmatch(cell))


def is_text(cells: Sequence[str]) -> bool:
    """Whether most of the cells that are not missing are something other than numbers."""
    if all(map(is_number, cells[: 1 + len(cells) // 2])):
        return False
    numbers = [is_number(cell) for cell in cells if not is_missing(cell)]
    return sum(numbers) < len(numbers) / 2


def is_numeric(cells: Sequence[str]) -> bool:
    return any(map(is_number, cells)) and not is_text(cells)


def rough_numbers(cells: Sequence[str]) -> np.ndarray:
    """Read numbers well enough to compare columns: a comma marks decimals, and text is NaN."""
    plain = (cell.replace(",", ".") for cell in cells)
    return np.array([float(cell) if _IS_ROUGH.fullmatch(cell) else np.nan for cell in plain])


def parse_numbers(
    cells: pa.ChunkedArray, separator: str, place: Callable[[int], str]
) -> np.ndarray:
    """Return floats, with NaN where a value is missing. `place` describes a cell by its index."""

    def first(mask: np.ndarray) -> str:
        index = int(mask.argmax())
        return f"{place(index)}: `{cells[index].as_py()}`"

    plain = _matching(cells, _PLAIN)
    others = cells.filter(pa.array(~plain))
    absent, infinite = ~plain, ~plain
    absent[~plain] = _matching(others, f"{_MISSING}|{_INFINITE}")
    infinite[~plain] = _matching(others, _INFINITE)
    # A file with semicolons often uses the point for thousands, without any comma to show it.
    is_plain = separator != ";" and (plain | absent).all()
    numerals = cells if is_plain else _standardised(cells, absent, separator, first)
    values = pc.if_else(pa.array(absent), "nan", numerals).cast(pa.float64()).to_numpy()
    if separator and is_plain and may_hide_thousands(values):
        # The sign is that many whole numbers like 497 stand only among numbers like 1.427.
        pointed = _matching(cells, r"[1-9][0-9]{0,2}\.[0-9]{3}")
        hundreds = cells.filter(pa.array(_matching(cells, "[1-9][0-9]{2}")))
        is_all_alike = (pointed | absent | _matching(cells, "[0-9]+")).all()
        if is_all_alike and len(hundreds.unique()) >= _FEWEST_WHOLE_NUMBERS:
            raise InputError(f"{first(pointed)} {_DECIMAL_OR_THOUSANDS}")
    return np.where(infinite, np.inf, values)


def may_hide_thousands(values: np.ndarray) -> bool:
    """Whether these could be counts that were written like 1.427 and read as decimals."""
    if not 100 <= np.fmax.reduce(values, axis=None, initial=0) < 1000:
        return False
    fractional = values[values % 1 > 0]
    return bool(fractional.size) and bool(fractional.min() > 1)


def _standardised(
    cells: pa.ChunkedArray, absent: np.ndarray, separator: str, first: Callable[[np.ndarray], str]
) -> pa.ChunkedArray:
    point, comma = _matching(cells, _WITH_POINT), _matching(cells, _WITH_COMMA)
    if (wrong := ~(point | comma | absent)).any():
        more = f" ({counted(wrong.sum(), 'such cell')})" if wrong.sum() > 1 else ""
        raise NoNumberError(
            f"{first(wrong)} is not a number{more}. Correct it, or leave it blank if it is missing."
        )
    unclear = point & comma & _matching(cells, ".*[.,].*")
    decimal_comma = comma & ~point
    if unclear.any():
        by_comma, by_point = decimal_comma.any(), (point & ~comma).any()
        if not by_comma and not by_point:
            by_comma, by_point = _convention(cells, unclear, separator)
        if by_comma == by_point:
            raise InputError(f"{first(unclear)} {_DECIMAL_OR_THOUSANDS}")
        decimal_comma |= unclear & by_comma
    cells = pc.if_else(
        pa.array(decimal_comma),
        pc.replace_substring(pc.replace_substring(cells, ".", ""), ",", "."),
        pc.replace_substring(cells, ",", ""),
    )
    cells = pc.replace_substring_regex(cells, rf"^\+|{_SPACE}", "")
    return pc.replace_substring_regex(cells, "[−–]", "-")


def _convention(cells: pa.ChunkedArray, unclear: np.ndarray, separator: str) -> tuple[bool, bool]:
    """Whether a comma, and whether a point, marks decimals when every marked cell is like 1,234."""
    has_comma = (unclear & _matching(cells, ".*,.*")).any()
    has_small_whole_numbers = _matching(cells, "-?[1-9][0-9]{0,2}").any()
    if separator == ";":
        return (True, False) if has_comma else (False, not has_small_whole_numbers)
    return False, not has_comma or (separator == "," and bool(has_small_whole_numbers))


def _matching(cells: pa.ChunkedArray, pattern: str) -> np.ndarray:
    matches = pc.match_substring_regex(cells, f"^(?:{pattern})$", ignore_case=True)
    return matches.to_numpy().astype(bool)
