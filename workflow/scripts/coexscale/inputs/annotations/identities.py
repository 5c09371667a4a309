"""The other ids and the symbols of the study's genes, from the files behind `organism`."""

from collections.abc import Mapping

from coexscale.errors import InputError
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.annotations.id_maps import read_gene_info, read_id_mapping
from coexscale.inputs.annotations.organisms import Organism
from coexscale.inputs.annotations.records import Identity, match_records
from coexscale.inputs.messages import some
from coexscale.inputs.sources import Source
from coexscale.notes import Notes


def table_identities(index: GeneIndex) -> dict[str, Identity]:
    return {gene: Identity(gene, index.symbols.get(gene, "")) for gene in index.genes}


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
    read = []
    for role, reader in readers.items():
        if role not in files:
            continue
        try:
            matches = match_records(reader(files[role]), genes)
        except InputError as error:
            notes.warn(f"{error} The run goes on without it. Delete it to fetch it again.")
            continue
        read.append(role)
        by_case |= matches.by_case
        for gene, records in matches.by_gene.items():
            genes[gene].link(records)
    if not read:
        return
    unknown = [gene for gene, identity in genes.items() if not identity.linked_ids]
    known = len(genes) - len(unknown)
    summary = f"{share(known, len(genes))} are known as genes of `organism: {organism.name}`."
    if known < len(genes) / 2:
        notes.warn(f"{summary} Unknown are {some(unknown)}. Check the organism and kind of id.")
    elif len(by_case) > known / 2:
        notes.warn(
            f"{summary} Most match only in another case, such as {some(sorted(by_case), 3)}, as "
            "the symbols of a related species would. Check the organism."
        )
    else:
        notes.info(summary)


def share(matched: int, genes: int) -> str:
    return f"{matched:,} of the study's {genes:,} genes ({matched / max(genes, 1):.0%})"
