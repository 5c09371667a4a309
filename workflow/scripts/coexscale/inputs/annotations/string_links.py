"""STRING's files of links, and the tables that its website exports."""

import re
from itertools import chain

from coexscale.errors import InputError
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.formats.delimited import Row
from coexscale.inputs.formats.grid import Grid
from coexscale.inputs.formats.reading import read_grids
from coexscale.inputs.formats.unpack import read_source
from coexscale.inputs.messages import some
from coexscale.inputs.sources import Source, string_names
from coexscale.notes import Notes

_MEDIUM_CONFIDENCE = 400
_DECIMAL = re.compile(r"\d*[.,]?\d+([eE][+-]?\d+)?")
_PROTEIN = re.compile(r"^\d+\.(?=[A-Za-z])")


def string_columns(row: Row) -> list[int]:
    """Return the columns of the two partners and their score, or [] if the row is no header."""
    keys = [re.sub(r"[\W_]", "", cell.lower()) for cell in row.cells]
    for partner in ("protein", "node"):
        wanted = [f"{partner}1", f"{partner}2", "combinedscore"]
        if set(wanted) <= set(keys):
            return list(map(keys.index, wanted))
    return []


def string_pairs(
    grid: Grid, header: Row, source: Source, index: GeneIndex, notes: Notes
) -> set[tuple[str, str]]:
    """Return the links that score high enough, by whichever protein names the study knows."""
    # The website's exports are filtered already, while the files of links hold every weak one.
    first, second, scored = string_columns(header)
    is_export = "node" in header.cells[first].lower()
    default = 0 if is_export else _MEDIUM_CONFIDENCE
    least = _per_thousand(default if source.min_score is None else source.min_score)
    pairs = set()
    for row in grid.rows():
        if row.number <= header.number:
            continue
        text = row.cell(scored)
        if not (text.isdecimal() or _DECIMAL.fullmatch(text)):
            if row.is_comment or row.cells == header.cells:
                continue
            raise InputError(
                f"{grid.place(row.number)} has no number under `combined_score`. "
                "The file is cut short or its columns have slipped: download it again."
            )
        is_strong = _per_thousand(float(text.replace(",", "."))) >= least
        if is_strong and all(pair := (row.cell(first), row.cell(second))):
            pairs.add(pair)
    if not pairs:
        raise InputError(
            f"{grid.name} has no link with a score of {least:g} in 1000. "
            f"Lower `min_score` under {source.origin}."
        )
    notes.info("weak_links_left_out", file=grid.name, score=least)
    name = _naming(set(chain.from_iterable(pairs)), source, index, notes)
    return {(name[a], name[b]) for a, b in pairs}


def _per_thousand(score: float) -> float:
    """STRING writes scores from 0 to 1 on its pages, and from 0 to 1000 in its files."""
    return round(1000 * score, 6) if score <= 1 else score


def _naming(proteins: set[str], source: Source, index: GeneIndex, notes: Notes) -> dict[str, str]:
    bare = {protein: _PROTEIN.sub("", protein) for protein in proteins}
    namings = [bare, {protein: protein for protein in proteins}]
    # In some organisms a protein's id is that of its gene with a number after it.
    namings.append({protein: re.sub(r"\.\d+$", "", name) for protein, name in bare.items()})
    if path := string_names(source.path):
        table = read_grids(read_source(Source("STRING's file of names", path)), notes)[0]
        preferred = {row.cell(0): row.cell(1) for row in table.rows()}
        namings.append({protein: preferred.get(protein) or bare[protein] for protein in proteins})
    best = max(namings, key=lambda naming: index.n_matched(naming.values()))
    if index.genes and not path and bare != namings[1] and not index.n_matched(best.values()):
        raise InputError(
            f"{source.path} names proteins, such as {some(sorted(proteins), 2)}, and the tables "
            f"have {some(index.genes, 2)}. Put STRING's `protein.info` file of the same organism "
            "in the same folder, and keep the names of both files."
        )
    return best
