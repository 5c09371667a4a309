"""The study's genes with their GO terms and gene sets."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from coexscale.errors import InputError
from coexscale.inputs.annotations.gaf import read_gaf
from coexscale.inputs.annotations.gene_lists import (
    GeneSet,
    match_genes,
    read_gene_list,
    read_gene_sets,
)
from coexscale.inputs.annotations.gene_names import GeneIndex, few
from coexscale.inputs.annotations.identities import link_ids, note_coverage
from coexscale.inputs.annotations.ontology import read_ontology
from coexscale.inputs.annotations.organisms import find_organism
from coexscale.inputs.annotations.providers import provided_files
from coexscale.inputs.annotations.records import Identity, match_records
from coexscale.inputs.formats.grid import cell_text
from coexscale.inputs.messages import Problems
from coexscale.inputs.sources import Source, named_sources, reading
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
    sources = named_sources(settings)
    genes = {gene: Identity(gene, index.symbols.get(gene, "")) for gene in index.genes}
    annotations = Annotations(dict(index.symbols))
    problems = Problems()
    if settings.get("organism"):
        _add_organism(annotations, genes, settings, missing or {}, notes)
    if "ontology" in sources:
        with problems.gathering(), reading(notes, sources["ontology"], sources["annotations"]):
            _add_go(annotations, genes, sources, notes, bool(settings.get("organism")))
    # Gene sets often go by symbols or ids that the table lacks and the other files know.
    aliases = [
        (gene, alias)
        for gene, identity in genes.items()
        for alias in (*identity.linked_ids, identity.linked_symbol)
        if alias
    ]
    wider = GeneIndex(index.genes, annotations.symbols | index.symbols, aliases)
    for name in settings.get("gene_sets", {}):
        if source := sources.get(f"gene_sets.{name}"):
            with problems.gathering(), reading(notes, source):
                sets = read_gene_sets(source, wider, notes)
                id_of = _match(sets.values(), source.path, wider, notes, not missing)
                if not is_check:
                    _add_sets(annotations, name, sets, id_of)
    for name, listed in (given or {}).items():
        _add_sets(
            annotations, name, listed, _match(listed.values(), "`gene_sets`", wider, notes, True)
        )
    for name, entry in settings.get("groups", {}).items():
        if not entry:
            continue
        source = sources.get(f"groups.{name}")
        origin = f"`groups.{name}`" + (f" ({source.path})" if source else "")
        with problems.gathering(), reading(notes, source):
            names = read_gene_list(source, wider, notes) if source else map(cell_text, entry)
            group = GeneSet(name, list(names))
            if id_of := _match([group], origin, wider, notes, not missing):
                annotations.groups[name] = set(id_of.values())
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
    organism = find_organism(settings["organism"])
    wanted = provided_files(settings, list(genes))
    files = {role: source for role, source in wanted.items() if role not in missing}
    if missing:
        notes.warn(
            "organism_not_fetched",
            organism=organism.name,
            causes=sorted(set(missing.values())),
            lacks_go=bool(missing.keys() & {"ontology", "annotations"}),
            folder=settings["downloads"],
            addresses=[wanted[role].urls[0] for role in missing],
        )
    link_ids(genes, organism, files, notes)
    if {"ontology", "annotations"} <= files.keys():
        try:
            with reading(notes, *files.values()):
                _add_go(into, genes, files, notes, numbers_are_entrez=True)
        except InputError as error:
            notes.warn("organism_go_unusable", problem=str(error))
    for gene, identity in genes.items():
        if symbol := identity.table_symbol or identity.linked_symbol:
            into.symbols[gene] = symbol


def _add_go(
    into: Annotations,
    genes: Mapping[str, Identity],
    files: Mapping[str, Source],
    notes: Notes,
    numbers_are_entrez: bool,
) -> None:
    obo, gaf = files["ontology"], files["annotations"]
    problems = Problems()
    with problems.gathering():
        ontology = read_ontology(obo, notes)
    with problems.gathering():
        records, date = read_gaf(gaf, notes)
    problems.raise_any()
    used = {term for record in records for term in record.terms}
    skipped = sorted(term for term in used if not ontology.current(term))
    if len(skipped) == len(used):
        raise InputError(
            f"{obo.path} has none of the terms in {gaf.path}. Use files that go together."
        )
    if skipped:
        report = notes.warn if len(skipped) > 0.05 * len(used) else notes.info
        report("go_terms_skipped", file=gaf.path, ontology=obo.path, terms=few(skipped))

    if numbers_are_entrez:  # the rat's database numbers its genes too
        for record in records:
            record.ids = {name for name in record.ids if not name.isdigit()}
    matches = match_records(records, genes)
    if matches.ambiguous:
        notes.warn("names_ambiguous", file=gaf.path, names=few(sorted(matches.ambiguous)))
    if genes and not matches.by_gene:
        raise GeneIndex(genes, {}).mismatch(gaf.path, {record.symbol for record in records})
    note_coverage(notes, len(genes), sorted(genes.keys() - matches.by_gene.keys()), file=gaf.path)

    into.go_versions = {"release": ontology.release, "annotations_date": date}
    direct = defaultdict(set)
    for gene, fitting in matches.by_gene.items():
        into.symbols[gene] = fitting[0].symbol
        for record in fitting:
            for term in record.terms:
                direct[term].add(gene)
    for annotated, members in direct.items():
        for term in ontology.lineage(annotated):
            into.members.setdefault(term, set()).update(members)
            into.terms[term] = ontology.names[term], ontology.aspects[term]


def _match(
    sets: Iterable[GeneSet], origin: str, index: GeneIndex, notes: Notes, must_match: bool
) -> dict[str, str]:
    """Map the names in these sets to the study's ids, and note how many of them it has."""
    if not index.genes:
        return {}
    names = sorted(set().union(*(gene_set.members for gene_set in sets)) - {""})
    id_of = match_genes(names, index, origin, notes)
    if must_match and not id_of:
        raise index.mismatch(origin, names)
    absent = few([name for name in names if name not in id_of])
    report = notes.warn if len(id_of) < len(names) / 2 else notes.info
    report("set_genes_in_study", origin=origin, matched=len(id_of), genes=len(names), absent=absent)
    return id_of


def _add_sets(
    into: Annotations, name: str, sets: Mapping[str, GeneSet], id_of: Mapping[str, str]
) -> None:
    """Add sets as terms. One with a collection's `name` and a title counts as from a GMT file."""
    for title, (label, members) in sets.items():
        term = f"{name}:{title}" if name and title else name or title
        if genes := set(filter(None, map(id_of.get, members))):
            into.members[term] = genes
            into.terms[term] = (label, "gmt") if name and title else (term, "gene_set")
