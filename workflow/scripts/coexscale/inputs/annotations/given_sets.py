"""Gene sets as they are handed over in Python: files, lists of genes, or collections of lists."""

from collections.abc import Iterable
from typing import Any

from coexscale.errors import InputError
from coexscale.inputs.annotations.gene_names import GeneSet
from coexscale.inputs.formats.grid import cell_text
from coexscale.settings import plain_value


def split_gene_sets(gene_sets: Any) -> tuple[dict[str, Any], dict[str, dict[str, GeneSet]]]:
    """Return the entries that name files, and the sets that are given directly, by collection."""
    gene_sets = {} if gene_sets is None else plain_value(gene_sets)
    if isinstance(gene_sets, str):
        gene_sets = {"sets": gene_sets}
    if not isinstance(gene_sets, dict):
        raise InputError("`gene_sets` must be a GMT file, or a dict of names with files or genes.")
    files: dict[str, Any] = {}
    given: dict[str, dict[str, GeneSet]] = {}
    for name, entry in gene_sets.items():
        file = entry.get("path", entry.get("url")) if isinstance(entry, dict) else entry
        if isinstance(file, str):
            files[name] = entry
        elif isinstance(entry, dict):
            given[str(name)] = {str(title): _gene_set(title, entry[title]) for title in entry}
        else:
            given.setdefault("", {})[str(name)] = _gene_set(name, entry)
    return files, given


def _gene_set(name: object, genes: object) -> GeneSet:
    if isinstance(genes, str) or not isinstance(genes, Iterable):
        raise InputError(f"`{name}` in `gene_sets` is no list of genes. Write it as [id, id].")
    return GeneSet(str(name), set(map(cell_text, genes)) - {""})
