"""The study's genes with their GO terms and gene sets."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from coexscale.errors import InputError
from coexscale.inputs.annotations.gaf import DatedRecords, read_gaf
from coexscale.inputs.annotations.gene_lists import (
    GeneSet,
    match_genes,
    read_gene_list,
    read_gene_sets,
)
from coexscale.inputs.annotations.gene_names import GeneIndex, report_ambiguous
from coexscale.inputs.annotations.identities import link_ids, share, table_identities
from coexscale.inputs.annotations.ontology import Ontology, read_ontology
from coexscale.inputs.annotations.organisms import find_organism
from coexscale.inputs.annotations.providers import provided_files
from coexscale.inputs.annotations.records import Identity, match_records
from coexscale.inputs.formats.grid import cell_text
from coexscale.inputs.messages import Problems, counted, some
from coexscale.inputs.sources import Source, named_sources
from coexscale.notes import Notes
from coexscale.settings import Settings

GivenSets = Mapping[str, Mapping[str, GeneSet]]


@dataclass
class Annotations:
    """`terms` maps a term to its name and aspect; only terms with a gene in the study are kept."""

    symbols: dict[str, str]
    terms: dict[str, tuple[str, str]] = field(default_factory=dict)
    members: dict[str, set[str]] = field(default_factory=dict)
    go_versions: dict[str, str] = field(default_factory=dict)  # empty if GO is not used
    groups: dict[str, set[str]] = field(default_factory=dict)  # the user's own, by name

    @property
    def gene_terms(self) -> set[tuple[str, str]]:
        return {(gene, term) for term, genes in self.members.items() for gene in genes}


def read_annotations(
    settings: Settings,
    index: GeneIndex,
    notes: Notes,
    missing: Mapping[str, str] | None = None,
    given: GivenSets | None = None,
    is_check: bool = False,
) -> Annotations:
    """Read the genes' symbols, GO terms, gene sets and groups. An empty index only checks them.

    `missing` gives, by role, why files behind `organism` could not be fetched. `given` has gene
    sets that are in no file. With `is_check`, the sets in files are matched but not returned.
    """
    sources, genes, problems = named_sources(settings), table_identities(index), Problems()
    annotations = Annotations(dict(index.symbols))
    if settings.get("organism"):
        _add_organism(annotations, genes, settings, missing or {}, notes)
    if "ontology" in sources:
        with problems.gathering():
            _add_go(annotations, genes, sources, notes, bool(settings.get("organism")))
    # Gene sets often go by symbols or ids that the table lacks and the other files know.
    aliases = [(gene, alias) for gene, identity in genes.items() for alias in identity.linked_ids]
    aliases += [
        (gene, identity.linked_symbol) for gene, identity in genes.items() if identity.linked_symbol
    ]
    wider = GeneIndex(index.genes, annotations.symbols | index.symbols, aliases)
    for key, source in sources.items():
        if key.startswith("gene_sets."):
            with problems.gathering():
                name = key.removeprefix("gene_sets.")
                sets = read_gene_sets(source, wider, notes)
                matches = _match_sets(sets, source.path, wider, notes, not missing)
                if not is_check:
                    _add_sets(annotations, name, sets, matches)
    for name, listed in (given or {}).items():
        _add_sets(annotations, name, listed, _match_sets(listed, "`gene_sets`", wider, notes, True))
    for name, entry in settings.get("groups", {}).items():
        if entry:
            with problems.gathering():
                written = sources.get(f"groups.{name}", entry)
                if members := _match_group(name, written, wider, notes, not missing):
                    annotations.groups[name] = members
    problems.raise_any()
    return annotations


def _add_organism(
    into: Annotations,
    genes: Mapping[str, Identity],
    settings: Settings,
    missing: Mapping[str, str],
    notes: Notes,
) -> None:
    """Add the organism's symbols and GO terms. A bad file only warns, as the user chose none."""
    organism, wanted = find_organism(settings["organism"]), provided_files(settings, list(genes))
    files = {role: source for role, source in wanted.items() if role not in missing}
    if missing:
        lacks_go = bool(missing.keys() & {"ontology", "annotations"})
        notes.warn(
            f"`organism: {organism.name}` could not be fetched "
            f"({'; '.join(sorted(set(missing.values())))}), so the results lack "
            f"{'its GO terms' if lacks_go else 'its symbols and other ids'}. To add them without "
            "clustering again, repeat the command with a network connection, or after saving "
            f"in {settings['downloads']}: {' '.join(wanted[role].urls[0] for role in missing)}"
        )
    link_ids(genes, organism, files, notes)
    if {"ontology", "annotations"} <= files.keys():
        try:
            _add_go(into, genes, files, notes, numbers_are_entrez=True)
        except InputError as error:
            notes.warn(f"{error} The run goes on without GO enrichment.")
    into.symbols |= {
        gene: identity.linked_symbol for gene, identity in genes.items() if identity.linked_symbol
    }
    into.symbols |= {
        gene: identity.table_symbol for gene, identity in genes.items() if identity.table_symbol
    }


def _add_go(
    into: Annotations,
    genes: Mapping[str, Identity],
    files: Mapping[str, Source],
    notes: Notes,
    numbers_are_entrez: bool,
) -> None:
    gaf = files["annotations"].path
    ontology, records = _read_go(files["ontology"], files["annotations"], notes)
    if numbers_are_entrez:  # the rat's database numbers its genes too
        for record in records:
            record.ids = {name for name in record.ids if not name.isdigit()}
    matches = match_records(records, genes)
    report_ambiguous(matches.ambiguous, gaf, notes)
    if genes and not matches.by_gene:
        raise GeneIndex(genes, {}).mismatch(gaf, {record.symbol for record in records})
    summary = f"{gaf} knows {share(len(matches.by_gene), len(genes))}."
    if len(matches.by_gene) < len(genes) / 2:
        unmatched = (gene for gene in genes if gene not in matches.by_gene)
        notes.warn(f"{summary} Unknown are {some(unmatched)}. Check the organism and kind of id.")
    else:
        notes.info(summary)
    into.go_versions = {"release": ontology.release, "annotations_date": records.date}
    direct = defaultdict(set)
    for gene, fitting in matches.by_gene.items():
        into.symbols[gene] = fitting[0].symbol
        for record in fitting:
            for term in record.terms:
                direct[term].add(gene)
    for annotated, members in direct.items():
        for term in ontology.with_ancestors(filter(None, [ontology.current(annotated)])):
            into.members.setdefault(term, set()).update(members)
            into.terms[term] = ontology.names[term], ontology.aspects[term]


def _read_go(obo: Source, gaf: Source, notes: Notes) -> tuple[Ontology, DatedRecords]:
    problems = Problems()
    with problems.gathering():
        ontology = read_ontology(obo, notes)
    with problems.gathering():
        records = read_gaf(gaf, notes)
    problems.raise_any()
    used = {term for record in records for term in record.terms}
    unknown = sorted(term for term in used if not ontology.current(term))
    if len(unknown) == len(used):
        raise InputError(
            f"{obo.path} has none of the terms in {gaf.path}. Use files that go together."
        )
    if unknown:
        report = notes.warn if len(unknown) > 0.05 * len(used) else notes.info
        report(
            f"{gaf.path}: {counted(len(unknown), 'term')} skipped as obsolete or absent in "
            f"{obo.path}: {some(unknown)}. Files of the same date agree best."
        )
    return ontology, records


def _match_sets(
    sets: Mapping[str, GeneSet], origin: str, index: GeneIndex, notes: Notes, must_match: bool
) -> dict[str, str]:
    names = sorted(set().union(*(gene_set.members for gene_set in sets.values())))
    id_of = match_genes(names, index, origin, notes)
    if index.genes and not id_of and must_match:
        raise index.mismatch(origin, names)
    report = notes.warn if len(id_of) < len(names) / 2 else notes.info
    report(f"{origin}: {len(id_of):,} of its {len(names):,} genes are in the study.")
    return id_of


def _match_group(
    name: str, entry: Source | list[str | int], index: GeneIndex, notes: Notes, must_match: bool
) -> set[str]:
    if isinstance(entry, Source):
        origin = f"`groups.{name}` ({entry.path})"
        names = read_gene_list(entry, index, notes)
    else:
        origin = f"`groups.{name}`"
        names = list(dict.fromkeys(filter(None, map(cell_text, entry))))
    if not index.genes:
        return set()
    id_of = match_genes(names, index, origin, notes)
    if not id_of and must_match:
        raise index.mismatch(origin, names)
    if absent := [gene for gene in names if gene not in id_of]:
        report = notes.warn if len(id_of) < len(names) / 2 else notes.info
        report(
            "group_genes_absent",
            origin=origin,
            count=len(absent),
            genes=len(names),
            first=absent[:5],
        )
    return set(id_of.values())


def _add_sets(
    into: Annotations, name: str, sets: Mapping[str, GeneSet], matches: Mapping[str, str]
) -> None:
    """Add sets as terms. One with a collection's `name` and a title counts as from a GMT file."""
    for title, (label, members) in sets.items():
        term = f"{name}:{title}" if name and title else name or title
        if genes := set(filter(None, map(matches.get, members))):
            into.members[term] = genes
            into.terms[term] = (label, "gmt") if name and title else (term, "gene_set")
