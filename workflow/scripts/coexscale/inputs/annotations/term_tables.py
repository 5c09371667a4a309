"""Tables with a term and a gene on each line, such as clusterProfiler's TERM2GENE."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from coexscale.inputs.annotations.gene_names import GeneIndex, GeneSet
from coexscale.inputs.formats.delimited import Row, columns_of
from coexscale.inputs.formats.headings import letters, names_genes
from coexscale.inputs.formats.numbers import is_missing, is_text
from coexscale.notes import Notes

_DATABASE = "go|kegg|ko|reactome|mapman|pfam|interpro|gs"
_TERM = "term|path(way)?|(gene)?set"
_TERM_HEADING = re.compile(rf"(({_DATABASE})({_TERM})?|{_TERM})s?(ids?|accession|name)?")
_TERM_ID = re.compile(r"[A-Za-z][A-Za-z:_-]*\d{4,}")
_BETWEEN_ITEMS = re.compile(r"[\s,;|/]+")
_NARROW = 3  # in a wider table, a column of labels is most likely a remark


class _Column:
    """A column that may hold terms. `cells` are "" where missing. `genes` has each row's genes."""

    def __init__(self, heading: str, cells: list[str], genes: list[list[str]]) -> None:
        self.heading, self.cells = heading, cells
        self.is_headed = _names_terms(heading)
        self.members: dict[str, set[str]] = defaultdict(set)
        terms_in = cache(_terms_in)
        for cell, listed in zip(cells, genes, strict=True):
            if cell and listed:
                for term in terms_in(cell):
                    self.members[term].update(listed)
        n_go_ids = sum(term.startswith("GO:") for term in self.members)
        self.names_terms = self.is_headed or n_go_ids > len(self.members) / 2

    def groups_genes(self) -> bool:
        """Whether most genes share their cell with others, unlike symbols and descriptions."""
        sizes = [len(genes) for genes in self.members.values()]
        shared = [size for size in sizes if size > 1]
        return len(shared) > 1 and sum(shared) > sum(sizes) / 2 and is_text([*self.members])

    def overlaps(self) -> bool:
        return sum(map(len, self.members.values())) > len(set().union(*self.members.values()))

    def rank(self) -> tuple[bool, bool, int, int, list[str]]:
        """Rank the column. Terms outnumber aspects and evidence codes, and ids are shortest."""
        terms = sorted(self.members)
        are_ids = sum(bool(_TERM_ID.fullmatch(term)) for term in terms) > len(terms) / 2
        return self.is_headed, are_ids, len(terms), -len("".join(terms)), terms


def read_term_table(
    file: str, rows: Sequence[Row], index: GeneIndex, notes: Notes
) -> dict[str, GeneSet]:
    """Map each term to its name, or "", and its genes. A plain list of genes gives {}."""
    header, rows = _split_header(rows, index)
    # A table repeats its terms and genes many times over.
    filled = cache(lambda cell: "" if is_missing(cell) else cell)
    genes_in = cache(lambda cell: _genes_in(cell, index))
    table = [list(map(filled, cells)) for cells in columns_of(rows)]
    listed = [list(map(genes_in, cells)) for cells in table]
    n_known = [index.n_matched(gene for genes in column for gene in genes) for column in listed]
    if not (with_genes := [c for c, count in enumerate(n_known) if count]):
        return {}
    # Row numbers can match Entrez ids, so a heading counts first.
    gene_column = max(with_genes, key=lambda c: (names_genes(header.cell(c)), n_known[c]))
    others = [
        _Column(header.cell(c), cells, listed[gene_column])
        for c, cells in enumerate(table)
        if c != gene_column and any(cells)
    ]
    possible = [
        column
        for column in others
        if column.members
        and (column.names_terms or column.groups_genes())
        and (column.is_headed or index.n_matched(column.members) < len(column.members) / 2)
    ]
    # A list may have a column such as `direction` or `biotype`, which gives each gene one label.
    is_bare = not header.cells and len(table) <= _NARROW
    sure = [c for c in possible if c.names_terms or c.overlaps() or is_bare]
    if not sure:
        if possible and len(others) < _NARROW:
            notes.warn("term_column_unsure", file=file, heading=possible[0].heading)
        return {}
    terms = max(sure, key=_Column.rank)
    names = _names(terms, [column for column in others if column is not terms])
    notes.info("term_table_read", file=file, terms=len(terms.members))
    return {
        term: GeneSet(names.get(term, ""), terms.members[term]) for term in sorted(terms.members)
    }


def _split_header(rows: Sequence[Row], index: GeneIndex) -> tuple[Row, Sequence[Row]]:
    """Return the header and the rows below it. A missing header is a row without cells."""
    for number, row in enumerate(rows[:-1]):
        if index.n_matched(row.cells):
            break
        if len(row.cells) > 1 and any(names_genes(c) or _names_terms(c) for c in row.cells):
            # R writes no heading above its row names.
            below = rows[number + 1].cells
            is_shifted = len(below) == len(row.cells) + 1 and below[0].isdigit()
            return Row(row.number, [""] * is_shifted + row.cells), rows[number + 1 :]
    return Row(0, []), rows


def _names(terms: _Column, others: Sequence[_Column]) -> dict[str, str]:
    """Map terms to names, from the column with one mostly distinct text for each term."""
    fitting = []
    for column in others:
        pairs = {pair for pair in zip(terms.cells, column.cells, strict=True) if all(pair)}
        names = dict(pairs)
        texts = sorted(set(names.values()))
        is_distinct = len(texts) > max(len(names), len(terms.members)) * 0.75
        if len(names) == len(pairs) and is_distinct and is_text(texts):
            is_headed = "name" in column.heading.lower() or column.is_headed
            fitting.append(((not is_headed, len("".join(texts)), texts), names))
    return min(fitting, key=lambda entry: entry[0])[1] if fitting else {}


def _names_terms(heading: str) -> bool:
    return bool(_TERM_HEADING.fullmatch(letters(heading)))


def _terms_in(cell: str) -> list[str]:
    """Split a cell that lists several ids. A name stays whole, since it may hold commas."""
    parts = list(filter(None, _BETWEEN_ITEMS.split(cell)))
    return parts if all(map(_TERM_ID.fullmatch, parts)) else [cell]


def _genes_in(cell: str, index: GeneIndex) -> list[str]:
    parts = list(filter(None, _BETWEEN_ITEMS.split(cell)))
    is_list = len(parts) > 1 and not index.find(cell) and index.n_matched(parts) > 0
    # A term's name may mention a gene among its words.
    is_prose = len(cell.split()) == len(parts) and not re.search("[,;|]", cell)
    if is_list and (not is_prose or index.n_matched(parts) > len(parts) / 2):
        return parts
    return [cell] if cell else []
