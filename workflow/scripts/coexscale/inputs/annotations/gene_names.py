"""Matching the names in other files to the expression table's ids."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from coexscale.errors import InputError
from coexscale.inputs.messages import some
from coexscale.notes import Notes

_VERSIONED = re.compile(r"^((?:ens[a-z]+|[nx][mrp]_)\d+)\.\d+$")


class GeneSet(NamedTuple):
    name: str
    members: Collection[str]  # may hold a name twice, and blanks


def unambiguous(pairs: Iterable[tuple[str, str]]) -> dict[str, str | None]:
    """Map each name to its one meaning, or to None where it has several."""
    meanings: dict[str, str | None] = {}
    for name, meaning in pairs:
        meanings[name] = meaning if meanings.get(name, meaning) == meaning else None
    return meanings


def loosely(name: str) -> str:
    """Return a name in lower case and, for Ensembl and RefSeq ids, without its version."""
    folded = name.casefold()
    return _VERSIONED.sub(r"\1", folded) if "." in folded else folded


def case_twins(names: Iterable[str]) -> set[str]:
    """Return the names that differ from another only in case, as the fly's `Dl` and `dl` do."""
    distinct = set(names)
    spellings = Counter(map(str.casefold, distinct))
    return {name for name in distinct if spellings[name.casefold()] > 1}


def few(names: Collection[Any]) -> dict[str, Any]:
    """Return what a note keeps of a list that may be long."""
    return {"count": len(names), "first": sorted(names)[:5]}


class GeneIndex:
    """Finds a gene by id, else by symbol or alias, else by any in another case or version."""

    def __init__(
        self,
        genes: Iterable[str],
        symbols: Mapping[str, str],
        aliases: Iterable[tuple[str, str]] = (),
    ) -> None:
        self.genes = sorted(genes)
        self.symbols = dict(symbols)
        self._names = (
            [(alias, gene) for gene, alias in aliases],
            [(symbol, gene) for gene, symbol in symbols.items()],
            [(gene, gene) for gene in self.genes],
        )

    @cached_property
    def _exact(self) -> dict[str, str | None]:
        by_alias, by_symbol, by_id = map(unambiguous, self._names)
        return by_alias | by_symbol | by_id

    @cached_property
    def _folded(self) -> dict[str, str | None]:
        return unambiguous((loosely(name), gene) for name, gene in chain(*self._names))

    def find(self, name: str) -> str | None:
        return self._exact[name] if name in self._exact else self._folded.get(loosely(name))

    def n_matched(self, names: Iterable[str]) -> int:
        """Count the distinct genes that these names match."""
        return len({self.find(name) for name in set(names)} - {None})

    def match(self, names: Iterable[str], file: str, notes: Notes) -> dict[str, str]:
        """Map the names of one file to ids. Together they show whether case matters in it."""
        fitting = {name: self.find(name) for name in names if loosely(name) in self._folded}
        folded = fitting.keys() - self._exact.keys()
        doubtful = folded & case_twins(fitting)
        twins = case_twins(self._exact) if len(folded) < len(fitting) / 2 else ()
        if any(self._folded[loosely(name)] is None for name in twins):
            spelled = {name.casefold() for name in self._exact}
            doubtful |= {name for name in folded if name.casefold() in spelled}
        doubtful |= {name for name in folded if not fitting[name]}
        if doubtful:
            notes.warn("names_ambiguous", file=file, names=few(doubtful))
        if shared := [name for name in fitting.keys() - folded if not fitting[name]]:
            notes.info("names_of_several_rows", file=file, names=few(shared))
        return {name: gene for name, gene in fitting.items() if gene and name not in doubtful}

    def mismatch(self, file: str, names: Iterable[str]) -> InputError:
        return InputError(
            f"{file} shares no gene with the study. It has {some(sorted(names), 3)}, and the "
            f"tables have {some(self.genes, 3)}. Check the organism, and use the same kind of id, "
            "add a `symbol` column to the tables, or set `organism`."
        )
