"""Splitting lines of text into rows of cells, whatever the separator and the quoting."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])")

_QUOTED = re.compile(r"""=?"(.*)"|'(.*)'|“(.*)”""", re.DOTALL)
_WORD = re.compile(r'"[^"]*"|\S+')
_MOST_LINES_IN_A_CELL = 20


class Row(NamedTuple):
    """A row's trimmed cells. `number` is its place in the file, from 1, for use in messages."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        first = next(filter(None, self.cells), "")
        return first.startswith(("#", "//")) and not SPREADSHEET_ERROR.fullmatch(first)


def columns_of(rows: Iterable[Row]) -> list[list[str]]:
    return list(map(list, zip_longest(*(row.cells for row in rows), fillvalue="")))


def find_separator(lines: Sequence[str]) -> str:
    """Return the separator that gives most rows the same width. A space means any white space."""
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0]):
        return declared[1]
    filled = (line for line in lines if line.strip() and not line.startswith("#"))
    sample = [line[:20_000] for line in islice(filled, 200)]
    agreement = {}
    for separator in "\t;,|":
        widths = [len(row.cells) for row in split_rows(sample, separator)]
        split = [width for width in widths if width > 1]
        if split and len(split) >= len(widths) / 2:
            if separator == "\t":
                return separator
            agreement[separator] = max(Counter(split).values()) / len(widths)
    return max(agreement, key=agreement.__getitem__, default=" ")


def split_rows(lines: Sequence[str], separator: str, first_number: int = 1) -> Iterator[Row]:
    """Yield every row that is not empty."""
    index = 1 if lines and re.match(r'"?sep=.', lines[0]) else 0
    while index < len(lines):
        line, used = lines[index], 1
        if separator == " ":
            cells = [unquoted(word) for word in _WORD.findall(line)]
        elif '"' in line or "'" in line or "“" in line:
            cells, used = _split_quoted(lines[index : index + _MOST_LINES_IN_A_CELL], separator)
        elif separator == "\t" and line.isascii() and not _is_padded(line):
            cells = line.split(separator)  # most lines of a large table, with nothing to trim
        else:
            cells = list(map(str.strip, line.split(separator)))
        if any(cells):
            yield Row(first_number + index, cells)
        index += used


def _is_padded(line: str) -> bool:
    return " " in line and (" \t" in line or "\t " in line or line != line.strip(" "))


def _split_quoted(lines: Sequence[str], separator: str) -> tuple[list[str], int]:
    """Return the first row's cells and its number of lines. A stray quote is kept as text."""
    ended = (line.rstrip(" ") + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
        swallowed = any("\n" in c and c.count(separator) >= len(cells) - 1 > 0 for c in cells)
        if not swallowed:
            return [unquoted(cell) for cell in cells], reader.line_num
    except csv.Error:
        pass
    padded_cell = (
        rf'(?:^|{re.escape(separator)})( *"[^"]*" *(?={re.escape(separator)}|$)|[^{separator}]*)'
    )
    return [unquoted(cell) for cell in re.findall(padded_cell, lines[0])], 1


def unquoted(cell: str) -> str:
    quoted = _QUOTED.fullmatch(cell.strip())
    return (quoted[quoted.lastindex or 0] if quoted else cell).strip()
