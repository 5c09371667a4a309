"""The other ids and the symbols of the study's genes, from the files behind `organism`."""

from collections.abc import Collection, Mapping
from typing import Any

from coexscale.errors import InputError
from coexscale.inputs.annotations.gene_names import few
from coexscale.inputs.annotations.id_maps import read_gene_info, read_id_mapping
from coexscale.inputs.annotations.organisms import Organism
from coexscale.inputs.annotations.records import Identity, match_records
from coexscale.inputs.sources import Source, reading
from coexscale.notes import Notes


def link_ids(
    genes: Mapping[str, Identity], organism: Organism, files: Mapping[str, Source], notes: Notes
) -> None:
    """Add the ids and symbols of the organism's files to `genes`.

    UniProt's file is read first, since it leads from proteins to the gene ids in NCBI's file.
    """
    readers = {
        "proteins": read_id_mapping,
        "genes": lambda source: read_gene_info(source, organism.taxon, notes),
    }
    by_case: set[str] = set()
    is_any_read = False
    for role in filter(files.__contains__, readers):
        try:
            with reading(notes, files[role]):
                matches = match_records(readers[role](files[role]), genes)
        except InputError as error:
            notes.warn("organism_ids_unreadable", problem=str(error))
            continue
        is_any_read = True
        by_case |= matches.by_case
        for gene, records in matches.by_gene.items():
            genes[gene].link(records)
    if is_any_read:
        unknown = [gene for gene, identity in genes.items() if not identity.linked_ids]
        note_coverage(notes, len(genes), unknown, by_case, organism=organism.name)


def note_coverage(
    notes: Notes, n_genes: int, unknown: list[str], by_case: Collection[str] = (), **knower: str
) -> None:
    """Note how many genes a `file` or an `organism` knows. A poor match is a warning."""
    known = n_genes - len(unknown)
    facts: dict[str, Any] = {"known": known, "genes": n_genes, **knower}
    if known < n_genes / 2:
        notes.warn("genes_known", **facts, unknown=few(unknown))
    elif len(by_case) > known / 2:
        notes.warn("genes_known", **facts, by_case=few(sorted(by_case)))
    else:
        notes.info("genes_known", **facts)
