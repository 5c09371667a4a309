"""The genes and values in chosen columns of an expression table."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter

import numpy as np
import pyarrow as pa

from coexscale.errors import InputError
from coexscale.inputs.formats import headings
from coexscale.inputs.formats.clean_text import read_clean_text
from coexscale.inputs.formats.delimited import SPREADSHEET_ERROR, Row
from coexscale.inputs.formats.layout import Layout
from coexscale.inputs.formats.numbers import is_missing, is_number, is_text, parse_numbers
from coexscale.inputs.messages import counted, some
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
_DECOY = "a decoy or contaminant"


@dataclass(frozen=True)
class Table:
    """`values` has a row for each of `genes`. `dropped` explains rows that are not genes."""

    name: str
    genes: list[str]
    values: np.ndarray
    symbols: dict[str, str] = field(default_factory=dict)
    dropped: dict[str, str] = field(default_factory=dict)


def read_table(layout: Layout, id_column: int, columns: Sequence[int], notes: Notes) -> Table:
    table = _read_clean(layout, id_column, columns) or _read_rows(layout, id_column, columns, notes)
    for row in layout.subheaders:
        label, place = row.cell(id_column) or row.cells[0], layout.grid.place(row.number)
        if row.number > layout.header.number and label.upper() != "EWEIGHT":
            is_plain = headings.describes_samples(label) or (
                layout.is_turned and is_text(row.cells)
            )
            report = notes.info if is_plain else notes.warn
            report(f"{place} (`{label}`) was taken as more header, not as a gene.")
    return _without_placeholders(table, notes)


def _read_clean(layout: Layout, id_column: int, columns: Sequence[int]) -> Table | None:
    """Give the result of `_read_rows` faster, or None if a row might need a note or an error."""
    if layout.columns_named("Protein") or any(map(headings.flags_decoys, layout.header.cells)):
        return None
    symbol_column = layout.symbol_column(id_column)
    texts = [0, id_column, *([] if symbol_column is None else [symbol_column])]
    if not (cells := read_clean_text(layout, texts, columns)):
        return None
    (first_cells, genes, *names), values = cells
    if layout.header.cell(id_column) in genes or any(
        not cell or cell[0] in "#/" for cell in {*first_cells, *genes}
    ):
        return None
    dropped = {gene: reason for gene in genes if (reason := _why_no_gene(gene))}
    symbols: dict[str, str] = {}
    for gene, name in zip(genes, *names, strict=True) if names else ():
        if gene not in dropped and not is_missing(name):
            symbols[gene] = min(name, symbols.get(gene, name))
    if dropped:
        values = values[[gene not in dropped for gene in genes]]
        genes = [gene for gene in genes if gene not in dropped]
    grid = layout.grid
    return Table(grid.name, genes, values, symbols, grid.dropped | dropped) if genes else None


def _why_no_gene(label: str) -> str:
    return "a summary row" if headings.is_summary(label) else _DECOY * headings.is_decoy(label)


def _read_rows(layout: Layout, id_column: int, columns: Sequence[int], notes: Notes) -> Table:
    grid, header = layout.grid, layout.header
    symbol_column = layout.symbol_column(id_column)
    width, needed = len(header.cells), max(id_column, *columns) + 1
    genes, numbers, chunks = [], [], []
    waiting: list[str] = []
    symbols, dropped = defaultdict(set), dict(grid.dropped)
    long, short, nameless, spaced = [], [], [], []
    flags = [c for c, heading in enumerate(header.cells) if headings.flags_decoys(heading)]
    # FragPipe marks contaminants under `Protein`, and not in the accession beside it.
    marked = layout.columns_named("Protein")
    picked = itemgetter(*columns) if len(columns) > 1 else lambda cells: [cells[columns[0]]]
    for row in layout.body():
        words = " ".join(row.cells).split() if len(row.cells) < width else []
        if len(words) == width and all(is_number(words[column]) for column in columns):
            row = Row(row.number, words)
            spaced.append(row.number)
        gene = row.cell(id_column)
        if row.cells == header.cells:
            continue
        if not gene or SPREADSHEET_ERROR.fullmatch(gene):
            if not row.is_comment or len(row.cells) >= needed:
                nameless.append(row.number)
        elif row.is_comment:
            if any(row.cell(column) for column in columns):
                dropped[gene] = "commented out"
        elif reason := _why_no_gene(gene):
            dropped[gene] = reason
        elif (marked and any(map(headings.is_decoy, map(row.cell, marked)))) or (
            flags and "+" in map(row.cell, flags)
        ):
            dropped[gene] = _DECOY
        else:
            if any(row.cells[width:]):
                long.append(row.number)
            cells = row.cells
            if len(cells) < needed:
                short.append(row.number)
                cells = cells + [""] * needed
            genes.append(gene)
            numbers.append(row.number)
            waiting += picked(cells)
            if symbol_column is not None and not is_missing(symbol := row.cell(symbol_column)):
                symbols[gene].add(symbol)
            if len(waiting) > _CELLS_PER_CHUNK:
                chunks.append(pa.array(waiting, pa.string()))
                waiting = []

    def where(rows: list[int]) -> str:
        return f"{grid.name}, {grid.row_word}{'s' * (len(rows) > 1)} {some(rows, mark='')}"

    def place(index: int) -> str:
        column = columns[index % len(columns)]
        return (
            f"{grid.place(numbers[index // len(columns)])}, `{header.cell(column) or column + 1}`"
        )

    if long:
        raise InputError(
            f"{where(long)}: more cells than the header's {width}, so values may have slipped. "
            "Quote text that holds the separator, or give every column a heading."
        )
    if not genes:
        raise InputError(f"{grid.name} has no genes below its header. Check the file.")
    if short:
        notes.warn(f"{where(short)}: fewer cells than the header. The last are taken as missing.")
    if spaced:
        notes.warn(f"{where(spaced)}: spaces stand for some separators, and were read as such.")
    if nameless:
        notes.warn(f"{where(nameless)}: no gene id, so left out.")
    chunks.append(pa.array(waiting, pa.string()))
    values = parse_numbers(pa.chunked_array(chunks), grid.separator, place, notes)
    known = {gene: min(names) for gene, names in symbols.items()}
    return Table(grid.name, genes, values.reshape(len(genes), -1), known, dropped)


def _without_placeholders(table: Table, notes: Notes) -> Table:
    """Drop rows that share an id such as `NA` or `unknown`. A single `nan` is a fly gene."""
    shared = {
        gene: count
        for gene, count in Counter(table.genes).items()
        if 1 < count < len(table.genes) and (is_missing(gene) or _PLACEHOLDER.fullmatch(gene))
    }
    if not shared or sum(shared.values()) == len(table.genes):
        return table
    rows = counted(sum(shared.values()), "row")
    notes.warn(f"{table.name}: {rows} with {some(sorted(shared))} for an id, so left out.")
    is_named = np.array([gene not in shared for gene in table.genes])
    genes = [gene for gene in table.genes if gene not in shared]
    return replace(table, genes=genes, values=table.values[is_named])


def merge_repeats(table: Table, add: bool, notes: Notes) -> Table:
    """Return one row per id, sorted. Repeated rows are added up if `add`, and else averaged."""
    _warn_of_dates(table.name, table.genes, notes)
    first = {gene: row for row, gene in reversed(list(enumerate(table.genes)))}
    genes = sorted(first)
    values = table.values[[first[gene] for gene in genes]]
    rows: dict[str, list[int]] = {}
    for row, gene in enumerate(table.genes):
        if row != first[gene]:
            rows.setdefault(gene, [first[gene]]).append(row)
    for gene, repeats in rows.items():
        # Sorted, so that rounding does not depend on the order of the rows.
        block = np.sort(table.values[repeats], axis=0)
        observed = np.isfinite(block).sum(axis=0)
        totals = np.cumsum(np.nan_to_num(block), axis=0)[-1]
        merged = totals if add else totals / np.maximum(observed, 1)
        # A sum that lacks one of its parts would look like a drop in expression.
        needed = np.isfinite(block).any(axis=1).sum() if add else 1
        values[bisect_left(genes, gene)] = np.where(observed >= max(needed, 1), merged, np.nan)
    if repeated := sorted(rows, key=lambda gene: (-len(rows[gene]), gene)):
        listed = (f"`{g}`" + f" ({len(rows[g]):,} rows)" * (len(rows[g]) > 2) for g in repeated)
        notes.warn(
            f"{table.name}: the rows of {counted(len(repeated), 'repeated id')} were "
            f"{'added up' if add else 'averaged'}: {some(listed, mark='')}."
        )
    return Table(table.name, genes, values, table.symbols, table.dropped)


def side_by_side(columns: Sequence[tuple[Table, int]], add: bool, notes: Notes) -> np.ndarray:
    """Return these columns as one matrix, over the genes that all of their tables have."""
    distinct = {id(table): table for table, _ in columns}
    tables = {key: merge_repeats(table, add, notes) for key, table in distinct.items()}
    common = set.intersection(*(set(table.genes) for table in tables.values()))
    shared = {key: t.values[[gene in common for gene in t.genes]] for key, t in tables.items()}
    return np.column_stack([shared[id(table)][:, column] for table, column in columns])


def _warn_of_dates(name: str, genes: Iterable[str], notes: Notes) -> None:
    if dates := sorted(set(filter(_DATE.fullmatch, genes))):
        notes.warn(
            f"{name}: a spreadsheet seems to have turned ids into dates or numbers: {some(dates)}. "
            "They are kept as they are. Restore them from the original file (2-Sep was SEPT2)."
        )
