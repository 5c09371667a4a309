"""Finding the study's genes among the records of a database's file."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from coexscale.inputs.annotations.gene_names import case_twins, loosely

_ACCESSION = r"[OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d(?:[A-Z][A-Z\d]{2}\d){1,2}"
# One id, or the first of a protein group, or one that is joined to a symbol.
_ID_WITHIN = re.compile(
    rf"(?<![A-Za-z\d])(ENS[A-Z]*\d{{11}}|FBgn\d{{7}}|WBGene\d{{8}}|(?i:AT[1-5CM]G\d{{5}})"
    rf"|{_ACCESSION})(?![A-Za-z\d])"
)
_PRODUCT_ID = re.compile(rf"{_ACCESSION}|ENS[A-Z]*[TP]\d{{11}}|[A-Z\d]+_[A-Z]{{3,5}}")


@dataclass(eq=False)
class Record:
    """A gene, or a product of which one gene may have several under its symbol."""

    symbol: str = ""
    taxon: str = ""
    is_product: bool = False
    ids: set[str] = field(default_factory=set)
    first_synonyms: set[str] = field(default_factory=set)
    synonyms: set[str] = field(default_factory=set)
    terms: set[str] = field(default_factory=set)


@dataclass
class Identity:
    """The names of one row of the study: its id, and those that other files have linked to it."""

    name: str
    table_symbol: str = ""
    linked_ids: set[str] = field(default_factory=set)
    linked_symbol: str = ""

    def link(self, records: Sequence[Record]) -> None:
        self.linked_ids.update(*(record.ids for record in records))
        self.linked_symbol = max(record.symbol for record in records) or self.linked_symbol


@dataclass
class Matches:
    by_gene: dict[str, list[Record]] = field(default_factory=dict)
    ambiguous: set[str] = field(default_factory=set)
    by_case: set[str] = field(default_factory=set)


def is_product_id(name: str) -> bool:
    """Whether an id names a protein or a transcript, not a gene."""
    return bool(_PRODUCT_ID.fullmatch(_bare_id(name) or name))


def match_records(records: Sequence[Record], genes: Mapping[str, Identity]) -> Matches:
    """Match genes to records by the surest kind of name. An ambiguous name matches nothing."""
    ids = _lookup(records, lambda record: map(loosely, record.ids))
    symbols = _lookup(records, lambda record: [record.symbol])
    first_synonyms = _lookup(records, lambda record: record.first_synonyms)
    synonyms = _lookup(records, lambda record: record.synonyms)
    folded = _lookup(records, lambda record: [record.symbol.casefold()])
    # A current symbol, or a name that another file has matched, is never taken for an old alias.
    proper = {name for name, gene in genes.items() if gene.linked_symbol or name in symbols}
    twins = case_twins(genes)
    # Where to look, for which of a gene's names, and whether such a match is sure.
    steps: list[tuple[dict[str, list[Record]], Callable[[Identity], Iterable[str]], bool]] = [
        (ids, lambda identity: [loosely(identity.name)], True),
        (symbols, lambda identity: [identity.name], True),
        (ids, lambda identity: [loosely(_bare_id(identity.name))], True),
        (ids, lambda identity: map(loosely, sorted(identity.linked_ids)), True),
        (symbols, lambda identity: [identity.linked_symbol], True),
        (first_synonyms, lambda identity: [identity.name], False),
        (symbols, lambda identity: [identity.table_symbol], True),
        (synonyms, lambda identity: [identity.name], False),
        (folded, lambda identity: map(str.casefold, {identity.name} - twins), False),
        (synonyms, lambda identity: [identity.table_symbol], False),
    ]
    matches = Matches()
    for meanings, names, is_sure in steps:
        # An old alias must not claim a gene that the table also has under its proper name.
        taken = set() if is_sure else set(chain.from_iterable(matches.by_gene.values()))
        for gene in genes.keys() - matches.by_gene.keys() - (set() if is_sure else proper):
            fitting = [r for name in names(genes[gene]) if name for r in meanings.get(name, ())]
            if len(fitting) > 1 and not _one_gene(fitting):
                matches.ambiguous.add(gene)
            elif fitting and taken.isdisjoint(fitting):
                matches.by_gene[gene] = fitting
                if meanings is folded:
                    matches.by_case.add(gene)
    matches.ambiguous |= {g for g in genes.keys() & twins if g.casefold() in folded} - proper
    matches.ambiguous -= matches.by_gene.keys()
    return matches


def _bare_id(name: str) -> str:
    within = _ID_WITHIN.search(name)
    return within[1] if within else ""


def _lookup(
    records: Iterable[Record], names: Callable[[Record], Iterable[str]]
) -> dict[str, list[Record]]:
    meanings = defaultdict(list)
    for record in records:
        for name in names(record):
            meanings[name].append(record)
    return meanings


def _one_gene(records: Sequence[Record]) -> bool:
    genes = {record for record in records if not record.is_product}
    named = {(record.symbol, record.taxon) for record in records if record.symbol}
    return len(genes) <= 1 and len(named) <= 1
