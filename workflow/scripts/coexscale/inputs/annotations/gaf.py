"""GO annotations in the GAF format (1.0 to 2.2), and whose they are."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from coexscale.errors import InputError
from coexscale.inputs.annotations.gene_names import GeneIndex, unambiguous
from coexscale.inputs.formats.grid import text_grid
from coexscale.inputs.formats.text import read_lines
from coexscale.inputs.formats.unpack import read_source
from coexscale.inputs.messages import Notes
from coexscale.inputs.sources import Source

_DATABASE, _ID, _SYMBOL, _QUALIFIER, _TERM, _SYNONYMS = 0, 1, 2, 3, 4, 10
_TERM_ID = re.compile(r"[A-Za-z]+:\w+")


@dataclass
class Annotated:
    """One gene. Its products may have several database ids, but they share the symbol."""

    ids: set[str] = field(default_factory=set)
    first_synonyms: set[str] = field(default_factory=set)
    synonyms: set[str] = field(default_factory=set)
    terms: set[str] = field(default_factory=set)


def read_gaf(source: Source, notes: Notes) -> dict[str, Annotated]:
    """Symbol -> gene, without the annotations that are negated by NOT."""
    content = read_source(source)
    lines = ["" if line.lstrip('" ')[:1] == "!" else line for line in read_lines(content, notes)]
    grid = text_grid(content.name, lines)
    genes: dict[str, Annotated] = defaultdict(Annotated)
    for row in grid.rows():
        if row.is_comment:
            continue
        if not _TERM_ID.fullmatch(row.cell(_TERM)) or not row.cell(_ID):
            if not genes and row.number < len(lines) / 2 and ":" not in row.cell(_TERM):
                continue  # a title or column headings
            raise InputError(
                f"{grid.place(row.number)} has no gene id in column 2 or no GO id in column 5. "
                "`annotations` must be a whole GAF file, with tabs between its columns."
            )
        gene = genes[row.cell(_SYMBOL) or row.cell(_ID)]
        gene.ids |= {row.cell(_ID), f"{row.cell(_DATABASE)}:{row.cell(_ID)}"}
        synonyms = [name.strip() for name in row.cell(_SYNONYMS).split("|")]
        gene.first_synonyms.add(synonyms[0])
        gene.synonyms.update(synonyms)
        if "NOT" not in re.split(r"[|\s]+", row.cell(_QUALIFIER).upper()):
            gene.terms.add(row.cell(_TERM).upper())
    if not genes:
        raise InputError(f"{content.name} holds no annotations. `annotations` must be a GAF file.")
    return dict(genes)


def match_annotated(annotated: dict[str, Annotated], index: GeneIndex) -> dict[str, str]:
    """Study id -> GAF symbol. The surest kind of name decides; an ambiguous one matches nothing."""

    def lookup(kind: str) -> dict[str, str | None]:
        return unambiguous(
            (name, symbol) for symbol, gene in annotated.items() for name in getattr(gene, kind)
        )

    symbols: dict[str, str | None] = {symbol: symbol for symbol in annotated}
    ids, first_synonyms, synonyms = lookup("ids"), lookup("first_synonyms"), lookup("synonyms")
    folded = unambiguous((symbol.casefold(), symbol) for symbol in annotated)
    own = {gene: gene for gene in index.genes}
    steps = [
        (own, ids, True),
        (own, symbols, True),
        (own, first_synonyms, False),
        (index.symbols, symbols, True),
        (own, synonyms, False),
        ({gene: gene.casefold() for gene in own}, folded, False),
        (index.symbols, synonyms, False),
    ]
    matched: dict[str, str] = {}
    for names, meanings, is_sure in steps:
        # An old alias must not claim a gene that the table also has under its proper name.
        taken = set() if is_sure else set(matched.values())
        for gene, name in names.items():
            if (symbol := meanings.get(name)) and symbol not in taken:
                matched.setdefault(gene, symbol)
    return dict(sorted(matched.items()))
