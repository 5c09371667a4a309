"""Gene sets as they are handed over in Python: files, lists of genes, or collections of lists."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from coexscale.errors import InputError
from coexscale.inputs.annotations.gene_lists import GeneSet
from coexscale.inputs.formats.grid import cell_text


def split_gene_sets(gene_sets: Any) -> tuple[dict[str, Any], dict[str, dict[str, GeneSet]]]:
    """Return the entries that name files, and the sets that are given directly, by collection."""
    if gene_sets is None:
        return {}, {}
    if isinstance(gene_sets, str | os.PathLike):
        gene_sets = {"sets": gene_sets}
    if not isinstance(gene_sets, Mapping):
        raise InputError("`gene_sets` must be a GMT file, or a dict of names with files or genes.")
    files: dict[str, Any] = {}
    given: dict[str, dict[str, GeneSet]] = {}
    for name, entry in gene_sets.items():
        if isinstance(entry, str | os.PathLike):
            files[name] = os.fspath(entry)
        elif not isinstance(entry, Mapping):
            given.setdefault("", {})[str(name)] = _gene_set(name, entry)
        elif isinstance(entry.get("path", entry.get("url")), str):
            files[name] = dict(entry)
        else:
            given[str(name)] = {
                str(title): _gene_set(title, genes) for title, genes in entry.items()
            }
    return files, given


def _gene_set(name: object, genes: object) -> GeneSet:
    if isinstance(genes, str) or not isinstance(genes, Iterable):
        raise InputError(f"`{name}` in `gene_sets` is no list of genes. Write it as [id, id].")
    return GeneSet(str(name), set(map(cell_text, genes)) - {""})
