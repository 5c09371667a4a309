"""The genes and values in chosen columns of an expression table."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat

import numpy as np
import pyarrow as pa

from coexscale.errors import InputError
from coexscale.inputs.formats.clean_text import read_clean_text
from coexscale.inputs.formats.delimited import SPREADSHEET_ERROR, Row
from coexscale.inputs.formats.grid import cell_text
from coexscale.inputs.formats.headings import (
    DECOY,
    DECOY_FLAGS,
    SUMMARY,
    describes_samples,
    letters,
)
from coexscale.inputs.formats.layout import Layout
from coexscale.inputs.formats.numbers import is_missing, is_number, is_text, parse_numbers
from coexscale.inputs.messages import some
from coexscale.notes import Notes

_MONTH = "jan|feb|mar|mär|mrz|apr|may|mai|jun|jul|aug|sept?|oct|okt|nov|dec|dez"
_DATE = re.compile(
    rf"\d\d?[-. /]+({_MONTH})\.?([-. /]\d{{2,4}})?|({_MONTH})[- ]\d\d|\d{{4}}-\d\d-\d\d([ T].*)?"
    r"|\d\d?[/.]\d\d?[/.](\d\d|\d{4})|\d[.,]\d+e\+\d\d",
    re.IGNORECASE,
)
_PLACEHOLDER = re.compile(
    r"0|-+|un(known|named|annotated|assigned|characteri[sz]ed|identified)|no[\W_]?(name|symbol|id)"
    r"|(novel|hypothetical|uncharacteri[sz]ed)([\W_](gene|protein|transcript))?",
    re.IGNORECASE,
)
_CELLS_PER_CHUNK = 200_000


@dataclass(frozen=True, eq=False)
class ExpressionTable:
    """`values` has a row for each of `genes`. `dropped` explains rows that are not genes.

    `lengths` has the effective length for each count, or NaN where that is unknown.
    """

    name: str
    genes: list[str]
    values: np.ndarray
    symbols: dict[str, str] = field(default_factory=dict)
    dropped: dict[str, str] = field(default_factory=dict)
    lengths: np.ndarray | None = None


def read_table(
    layout: Layout, id_column: int, columns: Sequence[int], notes: Notes
) -> ExpressionTable:
    table = _read_rows(layout, id_column, columns, notes)
    for row in layout.subheaders:
        label, place = row.cell(id_column) or row.cells[0], layout.grid.place(row.number)
        if row.number > layout.header.number and label.upper() != "EWEIGHT":
            is_plain = describes_samples(label) or (layout.is_turned and is_text(row.cells))
            report = notes.info if is_plain else notes.warn
            report("row_taken_as_header", place=place, label=label)
    return _without_placeholders(table, notes)


def _read_rows(
    layout: Layout, id_column: int, columns: Sequence[int], notes: Notes
) -> ExpressionTable:
    grid, header = layout.grid, layout.header
    symbol_column = layout.symbol_column(id_column)
    flags = [c for c, key in enumerate(map(letters, header.cells)) if key in DECOY_FLAGS]
    # FragPipe marks contaminants under `Protein`, and not in the accession beside it.
    marked = layout.columns_named("Protein")
    rows, ready = _body(layout, {0, id_column, symbol_column or 0, *flags, *marked}, columns)
    unread = [column for column in columns if column not in ready]
    width, needed = len(header.cells), max(id_column, *columns) + 1
    genes, numbers, kept, chunks = [], [], [], []
    waiting: list[str] = []
    symbols: dict[str, str] = {}
    dropped, faults = dict(grid.dropped), defaultdict(list)
    for index, row in enumerate(rows):
        words = " ".join(row.cells).split() if len(row.cells) < width else []
        if len(words) == width and all(is_number(words[column]) for column in columns):
            row = Row(row.number, words)
            faults["spaces_as_separators"].append(row.number)
        gene = row.cell(id_column)
        if row.cells == header.cells:
            continue
        if not gene or SPREADSHEET_ERROR.fullmatch(gene):
            if not row.is_comment or len(row.cells) >= needed:
                faults["rows_without_id"].append(row.number)
        elif row.is_comment:
            if any(row.cell(column) for column in columns):
                dropped[gene] = "commented out"
        elif SUMMARY.fullmatch(gene):
            dropped[gene] = "a summary row"
        elif (
            DECOY.match(gene)
            or (marked and any(map(DECOY.match, map(row.cell, marked))))
            or (flags and "+" in map(row.cell, flags))
        ):
            dropped[gene] = "a decoy or contaminant"
        else:
            cells = row.cells
            if any(cells[width:]):
                faults["long_rows"].append(row.number)
            if len(cells) < needed:
                faults["short_rows"].append(row.number)
                cells = cells + [""] * needed
            genes.append(gene)
            numbers.append(row.number)
            kept.append(index)
            waiting += map(cells.__getitem__, unread)
            if symbol_column is not None and not is_missing(symbol := row.cell(symbol_column)):
                symbols[gene] = min(symbol, symbols.get(gene, symbol))
            if len(waiting) > _CELLS_PER_CHUNK:
                chunks.append(pa.array(waiting, pa.string()))
                waiting = []
    if long := faults.get("long_rows"):
        raise InputError(
            f"{grid.name}, {grid.row_word}{'s' * (len(long) > 1)} {some(long, mark='')}: more "
            f"cells than the header's {width}, so values may have slipped. "
            "Quote text that holds the separator, or give every column a heading."
        )
    if not genes:
        raise InputError(f"{grid.name} has no genes below its header. Check the file.")
    for code, lines in faults.items():
        notes.warn(code, file=grid.name, row_word=grid.row_word, rows=lines[:5], count=len(lines))

    def place(among: Sequence[int], index: int) -> str:
        row, column = index // len(among), among[index % len(among)]
        return f"{grid.place(numbers[row])}, `{header.cell(column) or column + 1}`"

    values = np.empty((len(genes), len(columns)))
    kept_rows, is_ready = np.array(kept), np.isin(columns, list(ready))
    for number in np.flatnonzero(is_ready).tolist():
        values[:, number] = ready[columns[number]][kept_rows]
    if unread:
        texts = pa.chunked_array([*chunks, pa.array(waiting, pa.string())])
        parsed = parse_numbers(texts, grid.separator, lambda index: place(unread, index))
        values[:, ~is_ready] = parsed.reshape(len(genes), -1)
    if (infinite := np.isinf(values)).any():
        first = place(columns, int(infinite.argmax()))
        notes.warn("infinite_values", place=first, count=int(infinite.sum()))
        values[infinite] = np.nan
    values += 0.0  # -0.0 and 0.0 must give the same bytes
    return ExpressionTable(grid.name, genes, values, symbols, dropped)


def _body(
    layout: Layout, labels: Collection[int], columns: Sequence[int]
) -> tuple[Iterator[Row], dict[int, np.ndarray]]:
    """Return the rows below the header, and those of `columns` that could be read at once.

    Cells that were read so, or that are neither `labels` nor `columns`, may be 0 in the rows.
    """
    grid, first = layout.grid, layout.first_rows[0].number
    numbers: Sequence[int] = range(first, grid.length)
    arrays = {column: array[first - 1 :] for column, array in enumerate(grid.columns)}
    if not arrays and (clean := read_clean_text(layout, labels, columns)):
        numbers, arrays = clean
    if not arrays or layout.header.cell(0) in arrays[0].tolist():  # the header may be repeated
        return layout.body(), {}
    texts = {c: a for c, a in arrays.items() if c in labels or a.dtype.kind not in "iuf"}
    cells = [
        map(cell_text, texts[column].tolist()) if column in texts else repeat("0")
        for column in range(len(layout.header.cells))
    ]
    ready = {column: arrays[column] for column in columns if column not in texts}
    return map(Row, numbers, map(list, zip(*cells, strict=False))), ready


def _without_placeholders(table: ExpressionTable, notes: Notes) -> ExpressionTable:
    """Drop rows that share an id such as `NA` or `unknown`. A single `nan` is a fly gene."""
    shared = {
        gene: count
        for gene, count in Counter(table.genes).items()
        if count > 1 and (is_missing(gene) or _PLACEHOLDER.fullmatch(gene))
    }
    if not 0 < sum(shared.values()) < len(table.genes):
        return table
    notes.warn("placeholder_ids", file=table.name, ids=sorted(shared), rows=sum(shared.values()))
    is_named = np.array([gene not in shared for gene in table.genes])
    genes = [gene for gene in table.genes if gene not in shared]
    return replace(table, genes=genes, values=table.values[is_named])


def merge_repeats(table: ExpressionTable, add: bool, notes: Notes) -> ExpressionTable:
    """Return one row per id, sorted. Repeated rows are added up if `add`, and else averaged."""
    if dates := sorted(set(filter(_DATE.fullmatch, table.genes))):
        notes.warn("ids_like_dates", file=table.name, ids=dates[:5], count=len(dates))
    rows = defaultdict(list)
    for row, gene in enumerate(table.genes):
        rows[gene].append(row)
    genes = sorted(rows)
    values = table.values[[rows[gene][0] for gene in genes]]
    repeated = {gene: place for place, gene in enumerate(genes) if len(rows[gene]) > 1}
    for gene, place in repeated.items():
        # Sorted, so that rounding does not depend on the order of the rows.
        block = np.sort(table.values[rows[gene]], axis=0)
        observed = np.isfinite(block).sum(axis=0)
        totals = np.cumsum(np.nan_to_num(block), axis=0)[-1]
        merged = totals if add else totals / np.maximum(observed, 1)
        # A sum that lacks one of its parts would look like a drop in expression.
        needed = np.isfinite(block).any(axis=1).sum() if add else 1
        values[place] = np.where(observed >= max(needed, 1), merged, np.nan)
    if repeated:
        commonest = Counter({gene: len(rows[gene]) for gene in repeated}).most_common(5)
        notes.warn("repeated_ids", file=table.name, rows=commonest, count=len(repeated), added=add)
    return replace(table, genes=genes, values=values)


def side_by_side(
    columns: Sequence[tuple[ExpressionTable, int]], add: bool, notes: Notes
) -> np.ndarray:
    """Return these columns as one matrix, over the genes that all of their tables have."""
    merged = {table: merge_repeats(table, add, notes) for table in dict(columns)}
    common = set.intersection(*(set(table.genes) for table in merged.values()))
    shared = {key: t.values[[gene in common for gene in t.genes]] for key, t in merged.items()}
    return np.column_stack([shared[table][:, column] for table, column in columns])
