"""Lists of genes, and named gene sets from GMT files or tables of terms."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from coexscale.errors import InputError
from coexscale.inputs.annotations.gene_names import GeneIndex, GeneSet, few
from coexscale.inputs.annotations.term_tables import read_term_table
from coexscale.inputs.formats import headings
from coexscale.inputs.formats.delimited import Row, columns_of
from coexscale.inputs.formats.grid import Grid
from coexscale.inputs.formats.reading import read_grids
from coexscale.inputs.formats.unpack import read_source
from coexscale.inputs.messages import some
from coexscale.inputs.sources import Source
from coexscale.notes import Notes

_WEIGHT = re.compile(r",[\d.]+$")
_NO_DESCRIPTION = re.compile(r"\W*|#?n/?a|nan|null|none|(https?://|www\.)\S+", re.IGNORECASE)


def read_gene_list(source: Source, index: GeneIndex, notes: Notes) -> list[str]:
    """Return the names as typed, each once. A table gives the column that matches the study."""
    return _listed(*_gene_rows(source, index, notes), index)


def read_gene_sets(source: Source, index: GeneIndex, notes: Notes) -> dict[str, GeneSet]:
    """Return each set by its title. A plain list is one set with an empty title."""
    grid, rows = _gene_rows(source, index, notes)
    if _is_gmt(grid, rows, index):
        described = _gmt_sets(grid, rows, notes)
    elif not (described := read_term_table(grid.name, rows, index, notes)):
        return {"": GeneSet("", _listed(grid, rows, index))}
    uses = Counter(description for description, _ in described.values())
    return {
        title: GeneSet(_set_name(title, description, uses[description] > 1), members)
        for title, (description, members) in described.items()
    }


def _gmt_sets(grid: Grid, rows: Sequence[Row], notes: Notes) -> dict[str, GeneSet]:
    """Return each set by its title, with its description for a name."""
    described: dict[str, GeneSet] = {}
    for row in rows:
        title, members = row.cells[0], row.cells[2:]
        if "," in "".join(members):  # some tools write a weight after each gene
            members = [_WEIGHT.sub("", member) for member in members]
        if not any(members):
            notes.warn("gene_set_empty", place=grid.place(row.number))
        elif title and title not in described:
            described[title] = GeneSet(row.cell(1), members)
        elif not title or {"", *described[title].members} != {"", *members}:
            raise InputError(
                f"{grid.place(row.number)}: the set's name `{title}` is blank or taken. "
                "Give each set its own name."
            )
    return described


def _set_name(title: str, description: str, is_shared: bool) -> str:
    """Name a set by its description, or by its title if the description is empty or shared."""
    if description == title or _NO_DESCRIPTION.fullmatch(description):
        return title
    is_id = re.fullmatch(r"\S*\d{4}\S*", description)
    return f"{title} ({description})" if is_shared or is_id else description


def match_genes(names: Iterable[str], index: GeneIndex, file: str, notes: Notes) -> dict[str, str]:
    """Map the names that the study knows to its ids, and note the inexact matches."""
    id_of = index.match(names, file, notes)
    if inexact := [name for name, gene in id_of.items() if name != gene]:
        notes.info("names_matched_loosely", file=file, names=few(inexact))
    return id_of


def _gene_rows(source: Source, index: GeneIndex, notes: Notes) -> tuple[Grid, list[Row]]:
    """Return the worksheet that has the study's genes, and its rows without the comments."""
    grids = read_grids(read_source(source), notes)
    if len(grids) > 1:
        fitting = [g for g in grids if index.n_matched(c for row in g.rows() for c in row.cells)]
        if len(fitting) > 1:
            raise InputError(
                f"The genes could be those of {some(grid.name for grid in fitting)}. "
                "Save the worksheet that you mean as a file of its own."
            )
        grids = fitting or grids
    return grids[0], [row for row in grids[0].rows() if not row.is_comment]


def _is_gmt(grid: Grid, rows: Sequence[Row], index: GeneIndex) -> bool:
    if re.search(r"\.gmt(\.\w+)?$", grid.name, re.IGNORECASE):
        return any(any(row.cells[2:]) for row in rows)
    # Without that suffix, most rows must start with a title and go on with several genes.
    sets = sum(not index.find(row.cells[0]) and index.n_matched(row.cells[2:]) > 1 for row in rows)
    return sets > len(rows) / 2


def _listed(grid: Grid, rows: list[Row], index: GeneIndex) -> list[str]:
    if grid.separator == " ":
        # Without a separator, a line is one name unless its words are genes.
        whole = (Row(row.number, [" ".join(row.cells)]) for row in rows)
        rows = [
            row if not index.find(line.cells[0]) and index.n_matched(row.cells) else line
            for row, line in zip(rows, whole, strict=True)
        ]
    first = next((i for i, row in enumerate(rows) if index.n_matched(row.cells)), 0)
    headers = [i for i in range(first) if any(map(headings.names_genes, rows[i].cells))]
    rows = rows[headers[-1] + 1 :] if headers else rows
    columns = [list(filter(None, cells)) for cells in columns_of(rows)]
    best = max(columns, key=index.n_matched, default=[])
    if len(rows) == 1:
        best = list(filter(None, rows[0].cells))
    elif not headers:
        # Several genes to a line.
        others = [c for c in columns if c is not best and index.n_matched(c) > len(c) / 2]
        best = best + [name for column in others for name in column]
    if not best:
        raise InputError(f"{grid.name} lists no genes. Write one id on each line.")
    return list(dict.fromkeys(best))
