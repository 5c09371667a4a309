"""GO annotations in the GAF format (1.0 to 2.2)."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import islice

from coexscale.errors import InputError
from coexscale.inputs.annotations.records import Record
from coexscale.inputs.formats.delimited import Row, find_separator, split_rows
from coexscale.inputs.formats.text import read_lines
from coexscale.inputs.formats.unpack import read_source
from coexscale.inputs.sources import Source
from coexscale.notes import Notes

_DATABASE, _ID, _SYMBOL, _QUALIFIER, _TERM, _SYNONYMS, _TAXON = 0, 1, 2, 3, 4, 10, 12
_TERM_ID = re.compile(r"[A-Za-z]+:\w+")
_PRODUCT_DATABASES = {"uniprot", "uniprotkb", "rnacentral", "pr"}
# GAF 2.2 has `date-generated`. Before it, each database had its own words.
_DATE = re.compile(
    r'"?!\s*(?:date[- ]generated|generated|date|submission date)\s*:[\s$]*(?:date: )?'
    r"(\d+[-/.]\d+[-/.]\d+|\d{8})",
    re.IGNORECASE,
)
_MOST_HEADER_LINES = 200


def read_gaf(source: Source, notes: Notes) -> tuple[list[Record], str]:
    """Return a record per database id, without the terms negated by NOT, and the file's date."""
    content = read_source(source)
    lines = read_lines(content, notes)
    records: dict[tuple[str, str], Record] = {}
    described: dict[tuple[str, ...], Record] = {}
    for number, cells in _rows(lines):
        term = _term(cells[_QUALIFIER], cells[_TERM])
        if term is None or not cells[_ID].strip():
            is_title = not records and number < len(lines) / 2 and ":" not in cells[_TERM]
            if is_title or Row(number, cells).is_comment or not "".join(cells).strip():
                continue
            raise InputError(
                f"{content.name}, line {number} has no gene id in column 2 or no GO id in column "
                "5. `annotations` must be a whole GAF file, with tabs between its columns."
            )
        about = cells[_DATABASE], cells[_ID], cells[_SYMBOL], cells[_SYNONYMS], cells[_TAXON]
        if about not in described:  # most lines repeat what another said of the gene
            database, local_id, symbol, synonyms, taxa = map(str.strip, about)
            taxon = taxa.partition("|")[0].rpartition(":")[2]
            new = Record(symbol or local_id, taxon, database.lower() in _PRODUCT_DATABASES)
            record = described[about] = records.setdefault((database.lower(), local_id), new)
            record.ids |= {local_id, f"{database}:{local_id}"}
            names = [name.strip() for name in synonyms.split("|")]
            record.first_synonyms.add(names[0])
            record.synonyms.update(names, {symbol} - {record.symbol})
        if term:
            described[about].terms.add(term)
    if not records:
        raise InputError(f"{content.name} holds no annotations. `annotations` must be a GAF file.")
    # The first date is the file's. Later ones are in the copied headers of its sources.
    dates = filter(None, map(_DATE.match, islice(lines, _MOST_HEADER_LINES)))
    return [records[key] for key in sorted(records)], next((date[1] for date in dates), "")


def _rows(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Yield each line's number and cells. For speed, plain lines skip the general reader."""
    body = ["" if line.lstrip('" ')[:1] in "!#" else line for line in lines]
    separator = find_separator(body)
    padding = [""] * (_TAXON + 1)
    for number, line in enumerate(body, 1):
        cells = line.split("\t", _TAXON + 1)
        if len(cells) > _TAXON and '"' not in line and line[0].isalpha():
            yield number, cells
        else:
            for row in split_rows([line], separator):
                yield number, row.cells + padding


@cache
def _term(qualifier: str, term: str) -> str | None:
    """Return the term's id, or "" if it is negated, or None if it is not the id of a term."""
    if not _TERM_ID.fullmatch(term.strip()):
        return None
    return "" if "NOT" in re.split(r"[|\s]+", qualifier.upper()) else term.strip().upper()
