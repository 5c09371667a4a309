"""Excel workbooks whose sheets are readable as they open, and whose text stays text."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np
import xlsxwriter

from coexscale.results.tables import Columns

_NO_DATE = datetime(2000, 1, 1)  # the same results give the same bytes
_LONGEST_TEXT = 32_767  # Excel's limit for a cell
_CELLS_IN_MEMORY = 2_000_000
_NARROWEST, _WIDEST, _WIDEST_WRAPPED = 10, 60, 110  # in characters
_CHARACTERS_IN_HEADING = 16


@dataclass(frozen=True)
class Sheet:
    """`frozen` columns stay in view. `if_empty` says why there are no rows."""

    columns: Columns
    frozen: int = 1
    if_empty: str = ""
    wrapped: bool = False
    number_formats: Mapping[str, str] = field(default_factory=dict)

    @property
    def rows(self) -> int:
        return len(next(iter(self.columns.values())))


def workbook(sheets: Mapping[str, Sheet]) -> bytes:
    cells = sum(sheet.rows * len(sheet.columns) for sheet in sheets.values())
    file = io.BytesIO()
    options = {"constant_memory": cells > _CELLS_IN_MEMORY, "use_zip64": True}
    with xlsxwriter.Workbook(file, options) as book:
        book.set_properties({"created": _NO_DATE})
        for name, sheet in sheets.items():
            page = book.add_worksheet(name)
            _lay_out(book, page, sheet)
            _fill(page, sheet)
    return file.getvalue()


def _lay_out(book: Any, page: Any, sheet: Sheet) -> None:
    heading = book.add_format(
        {"bold": True, "bottom": 1, "bg_color": "#EEF0F4", "text_wrap": True, "valign": "top"}
    )
    lines = 1
    for place, (name, column) in enumerate(sheet.columns.items()):
        width = max(min(len(name), _CHARACTERS_IN_HEADING) + 4, _NARROWEST)
        look: dict[str, Any] = {"valign": "top"}
        if column.dtype.kind in "OU":
            longest = max(map(len, column), default=0)
            width = max(width, min(longest + 3, _WIDEST_WRAPPED if sheet.wrapped else _WIDEST))
            look |= {"num_format": "@", "text_wrap": sheet.wrapped}
        elif column.dtype.kind == "f":
            look["num_format"] = sheet.number_formats.get(name, "0.00")
        page.set_column(place, place, width, book.add_format(look))
        page.write_string(0, place, name, heading)
        lines = max(lines, -(-len(name) // (width - 3)))
    page.set_row(0, 15 * lines + 2)
    page.freeze_panes(1, sheet.frozen)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    if sheet.rows:
        page.autofilter(0, 0, sheet.rows, len(sheet.columns) - 1)
    else:
        page.write_string(1, 0, sheet.if_empty)


def _fill(page: Any, sheet: Sheet) -> None:
    def write_text(row: int, place: int, text: str) -> None:
        if len(text) > _LONGEST_TEXT:
            text = text[: _LONGEST_TEXT - 1] + "…"
        if text.startswith("<r>"):  # the library would take it for its own markup
            page.write_rich_string(row, place, *text[:2], text[2:])
        else:
            page.write_string(row, place, text)

    columns = sheet.columns.values()
    writers = [write_text if own.dtype.kind in "OU" else page.write_number for own in columns]
    for row, values in enumerate(zip(*map(_or_none, columns), strict=True), 1):
        for place, value in enumerate(values):
            if value is not None:
                writers[place](row, place, value)


def _or_none(column: np.ndarray) -> list:
    is_blank = column == "" if column.dtype.kind in "OU" else ~np.isfinite(column)
    return np.where(is_blank, np.array(None), column).tolist()
