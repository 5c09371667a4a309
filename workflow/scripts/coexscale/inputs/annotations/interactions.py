"""Interaction networks: BioGRID tab2 and tab3 files, STRING's links, and plain edge lists."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import chain, islice

from coexscale.errors import InputError
from coexscale.inputs.annotations.gene_names import GeneIndex, few
from coexscale.inputs.annotations.string_links import string_columns, string_pairs
from coexscale.inputs.formats import headings
from coexscale.inputs.formats.delimited import Row
from coexscale.inputs.formats.grid import Grid
from coexscale.inputs.formats.reading import read_grids
from coexscale.inputs.formats.unpack import read_source
from coexscale.inputs.messages import some
from coexscale.inputs.sources import Source, reading
from coexscale.notes import Notes

Pair = tuple[str, str]

_ENDPOINT = re.compile(
    r"source|target|from|to|regulator|tf|bait|prey"
    r"|(gene|orf|protein|node|interactor|id|symbol|name|partner)(id|name|symbol)?[12ab]"
)
_NO_GENE = {"", "-", "NA", "#N/A"}
_WORD = re.compile("[a-z]{3}")
_BIOGRID_FIELDS = (
    "systematicnameinteractor",
    "officialsymbolinteractor",
    "entrezgeneinteractor",
    "organism(?:id)?interactor",
)


def read_interactions(source: Source, index: GeneIndex, notes: Notes) -> list[Pair]:
    """Return each pair once, sorted, without self loops. The study's genes get its ids."""
    with reading(notes, source):
        grids = read_grids(read_source(source), notes)
        grid = max(
            grids, key=lambda g: index.n_matched(c for r in islice(g.rows(), 999) for c in r.cells)
        )
        pairs = _pairs(grid, source, index, notes)
        names = set(chain.from_iterable(pairs))
        id_of = index.match(names, grid.name, notes)
        renamed = ((id_of.get(a, a), id_of.get(b, b)) for a, b in pairs)
        edges = sorted({(a, b) if a < b else (b, a) for a, b in renamed if a != b})
        if not edges:
            raise InputError(
                f"{grid.name} has no pair of different genes. Give two ids on each line."
            )
        if index.genes and not id_of:
            raise index.mismatch(grid.name, names)
    notes.info(
        "interactions_read",
        file=grid.name,
        interactions=len(edges),
        genes=len(names),
        matched=len(id_of),
    )
    return edges


def _pairs(grid: Grid, source: Source, index: GeneIndex, notes: Notes) -> Collection[Pair]:
    top = list(islice(grid.rows(), 100))
    string_header = next(filter(string_columns, top), None)
    if source.min_score is not None and not string_header:
        raise InputError(
            f"{grid.name} lacks the column `combined_score` of a STRING file, so `min_score` "
            f"cannot be applied. Remove it from {source.origin}."
        )
    if biogrid_header := next(filter(_biogrid_columns, top), None):
        return _biogrid(grid, biogrid_header, source, index, notes)
    if source.organism or source.interaction_type:
        raise InputError(
            f"{grid.name} lacks the header of a BioGRID tab2 or tab3 file, so `organism` and "
            f"`interaction_type` cannot be applied. Remove them from {source.origin}."
        )
    if string_header:
        return string_pairs(grid, string_header, source, index, notes)
    return _edge_list(grid, index, notes)


def _biogrid_columns(row: Row) -> list[int]:
    """Return the columns of BioGRID's fields for A and B in turn, then of the type, or []."""
    patterns = [field + side for field in _BIOGRID_FIELDS for side in "ab"]
    keys = [headings.letters(cell) for cell in row.cells]
    columns = [
        next((i for i, key in enumerate(keys) if re.fullmatch(pattern, key)), -1)
        for pattern in (*patterns, "experimentalsystemtype")
    ]
    return [] if -1 in columns else columns


def _biogrid(grid: Grid, header: Row, source: Source, index: GeneIndex, notes: Notes) -> set[Pair]:
    columns = _biogrid_columns(header)
    records = set()
    for row in grid.rows():
        if row.number <= header.number or row.is_comment or row.cells == header.cells:
            continue
        record = tuple(row.cell(column).removesuffix(".0") for column in columns)
        if not (record[6].isdigit() and record[7].isdigit()):
            raise InputError(
                f"{grid.place(row.number)} lacks the taxon ids of its genes. "
                "The file is cut short or its columns have slipped: download it again."
            )
        records.add(record)
    organisms = Counter(sorted(record[6] for record in records if record[6] == record[7]))
    organism = str(source.organism or next(iter(organisms.most_common(1)), [""])[0])
    within = [record for record in records if record[6] == record[7] == organism]
    kept = [r for r in within if source.interaction_type in ("", r[8].lower())]
    if not kept:
        raise InputError(
            f"{grid.name} has no {source.interaction_type or 'physical or genetic'} interactions "
            f"within organism {organism}. Its organisms are "
            f"{some(taxon for taxon, _ in organisms.most_common())}. Correct {source.origin}."
        )
    if not source.organism and len(within) < len(records):
        report = notes.warn if len(within) < 0.9 * len(records) else notes.info
        report("interactions_of_one_organism", file=grid.name, taxon=organism)

    def named_by(first: int) -> set[Pair]:
        def name(record: tuple[str, ...], side: int) -> str:
            known = (record[i + side] for i in (first, 2, 0, 4) if record[i + side] not in "-")
            return next(known, "")

        return {pair for record in kept if all(pair := (name(record, 0), name(record, 1)))}

    # Systematic names are used, unless symbols or Entrez ids match more of the study's genes.
    return max(map(named_by, (0, 2, 4)), key=lambda pairs: index.n_matched(chain(*pairs)))


def _edge_list(grid: Grid, index: GeneIndex, notes: Notes) -> list[Pair]:
    rows = list(grid.rows())
    top = next((i for i, row in enumerate(rows[:100]) if _endpoints(row)), None)
    named = [] if top is None else _endpoints(rows[top])
    rows = [row for row in rows[0 if top is None else top + 1 :] if not row.is_comment]
    if not rows:
        return []
    first, second = named if len(named) == 2 else _gene_columns(rows, index)
    if top is None:
        # A first row of ordinary words is a header, if the file's other names are not words.
        uses = Counter(row.cell(column) for row in rows for column in (first, second))
        has_words = sum(bool(_WORD.search(name)) for name in uses) > len(uses) / 2
        while (
            rows
            and not has_words
            and all(
                _WORD.search(cell) and uses[cell] < 2 and not index.find(cell)
                for cell in filter(None, rows[0].cells)
            )
        ):
            notes.info("edge_list_header", place=grid.place(rows.pop(0).number))
    is_sif = re.search(r"\.sif(\.\w+)?$", grid.name, re.IGNORECASE)
    columns = slice(2, None) if is_sif else slice(second, second + 1)
    pairs: list[Pair] = []
    lone = []
    for row in rows:
        gene = row.cell(first)
        links = [(gene, partner) for partner in row.cells[columns] if partner not in _NO_GENE]
        if links and gene not in _NO_GENE:
            pairs += links
        else:
            lone.append(row.number)
    if lone:
        notes.warn("rows_without_pair", file=grid.name, row_word=grid.row_word, rows=few(lone))
    return pairs


def _endpoints(row: Row) -> list[int]:
    """Return the columns of a header that name genes, or [] if the row is not a header."""
    columns = [
        column
        for column, cell in enumerate(row.cells)
        if _ENDPOINT.fullmatch(headings.letters(cell)) or headings.names_genes(cell)
    ]
    is_prose = row.is_comment and len(columns) < len(row.cells) / 2
    return columns if len(columns) > 1 and not is_prose else []


def _gene_columns(rows: list[Row], index: GeneIndex) -> list[int]:
    """Return the first two columns that are rich in the study's genes, or else 0 and 1."""
    sample = rows[:: max(1, len(rows) // 5000)]
    width = max(2, *(len(row.cells) for row in sample))
    hits = [sum(bool(index.find(row.cell(column))) for row in sample) for column in range(width)]
    fitting = [column for column in range(width) if hits[column] > max(hits) / 4]
    return fitting[:2] if len(fitting) > 1 else [0, 1]
