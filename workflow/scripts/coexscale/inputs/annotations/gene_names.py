"""Matching the names in other files to the expression table's ids."""

import re
from collections.abc import Iterable, Mapping

from coexscale.errors import InputError
from coexscale.inputs.messages import some


def unambiguous(pairs: Iterable[tuple[str, str]]) -> dict[str, str | None]:
    """Name -> its one meaning, or None where it has several."""
    meanings: dict[str, str | None] = {}
    for name, meaning in pairs:
        meanings[name] = meaning if meanings.get(name, meaning) == meaning else None
    return meanings


def _loosely(name: str) -> str:
    """In any case, and for Ensembl and RefSeq ids in any version."""
    return re.sub(r"^((?:ens[a-z]+|[nx][mrp]_)\d+)\.\d+$", r"\1", name.casefold())


class GeneIndex:
    """Finds a gene by id, else by the table's symbol, else by either in another case or version."""

    def __init__(self, genes: Iterable[str], symbols: Mapping[str, str]) -> None:
        self.genes = sorted(genes)
        self.symbols = dict(symbols)
        ids = [(gene, gene) for gene in self.genes]
        by_symbol = [(symbol, gene) for gene, symbol in symbols.items()]
        self._exact = unambiguous(by_symbol) | unambiguous(ids)
        self._folded = unambiguous((_loosely(name), gene) for name, gene in ids + by_symbol)

    def find(self, name: str) -> str | None:
        return self._exact[name] if name in self._exact else self._folded.get(_loosely(name))

    def n_found(self, names: Iterable[str]) -> int:
        return len({self.find(name) for name in set(names)} - {None})

    def mismatch(self, file: str, names: Iterable[str]) -> InputError:
        return InputError(
            f"{file} shares no gene with the study. It has {some(sorted(names), 3)}, and the "
            f"tables have {some(self.genes, 3)}. Check the organism, and use the same kind of id "
            "or add a `symbol` column to the tables."
        )
