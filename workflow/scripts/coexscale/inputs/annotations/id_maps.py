"""NCBI's gene_info and UniProt's idmapping files, which link a gene's ids and symbol."""

import re
from collections import defaultdict

from coexscale.errors import InputError
from coexscale.inputs.annotations.records import Record
from coexscale.inputs.formats.text import read_lines
from coexscale.inputs.formats.unpack import read_source
from coexscale.inputs.sources import Source
from coexscale.notes import Notes

_GENE_INFO_START = ["#tax_id", "GeneID", "Symbol", "LocusTag", "Synonyms", "dbXrefs"]
_GENE_DATABASES = "MGI|RGD|ZFIN|FlyBase|WormBase|Araport|TAIR|SGD|PomBase|HGNC"
_ID_KINDS = f"UniProtKB-ID|GeneID|Ensembl|Ensembl_TRS|Ensembl_PRO|EnsemblGenome|{_GENE_DATABASES}"
_MAPPING = re.compile(rf"\n(\w+)(?:-\d+)?\t(Gene_Name|{_ID_KINDS})\t([^\r\n]+)".encode())


def read_gene_info(source: Source, taxon: int, notes: Notes) -> list[Record]:
    content = read_source(source)
    header, *lines = read_lines(content, notes)
    # The file also holds subspecies, and many regulatory regions.
    of_taxon = (line for line in lines if line.startswith(f"{taxon}\t"))
    rows = (line.split("\t") for line in of_taxon if "\tbiological-region\t" not in line)
    entries = [(_standing(cells), _gene(cells)) for cells in rows if len(cells) > 10]
    if not entries or header.split("\t")[: len(_GENE_INFO_START)] != _GENE_INFO_START:
        raise InputError(f"{content.name} is not NCBI's gene_info file of taxon {taxon}.")
    # An id that several entries list is kept by the best established one.
    rising = sorted(entries, key=lambda entry: entry[0])
    best = {name: standing for standing, record in rising for name in record.ids}
    for standing, record in entries:
        record.ids = {name for name in record.ids if best[name] == standing}
    return [record for _, record in entries]


def _standing(cells: list[str]) -> tuple[bool, ...]:
    entrez_id, symbol = cells[1:3]
    description, kind, official = cells[8:11]
    is_named = symbol != f"LOC{entrez_id}"
    return is_named, "readthrough" not in description, kind == "protein-coding", official != "-"


def _gene(cells: list[str]) -> Record:
    entrez_id, symbol, locus, synonyms, references = cells[1:6]
    official = symbol if cells[10] == "-" else cells[10]
    ids = {entrez_id, locus, re.sub(r"^(Dmel|CELE)_", "", locus)}
    for reference in references.split("|"):
        database, _, local_id = reference.partition(":")
        ids.add(_qualified(database, local_id))
    return Record(
        official,
        ids=ids - {"-", ""},
        first_synonyms={symbol},
        synonyms=set(synonyms.split("|")) - {"-"},
    )


def read_id_mapping(source: Source) -> list[Record]:
    """Return one record per accession, which includes its isoforms."""
    content = read_source(source)
    records: dict[str, Record] = defaultdict(lambda: Record(is_product=True))
    for line in _MAPPING.finditer(b"\n" + content.data):
        accession, kind, value = (part.decode(errors="replace") for part in line.groups())
        record = records[accession]
        record.ids.add(accession)
        if kind == "Gene_Name":
            record.symbol = record.symbol or value
        else:
            record.ids.add(value if kind == "GeneID" else _qualified(kind, value))
    if not records:
        raise InputError(f"{content.name} is not an idmapping.dat file of UniProt.")
    return list(records.values())


def _qualified(database: str, local_id: str) -> str:
    """A bare number is always an Entrez id, so other databases' numbers keep their prefix."""
    return f"{database}:{local_id}" if local_id.isdigit() else local_id
