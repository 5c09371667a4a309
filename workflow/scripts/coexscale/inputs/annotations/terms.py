"""The study's genes with their symbols, GO terms and gene sets."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from coexscale.errors import InputError
from coexscale.inputs.annotations.gaf import read_gaf
from coexscale.inputs.annotations.gene_lists import match_genes, read_gene_list, read_gene_sets
from coexscale.inputs.annotations.gene_names import GeneIndex, GeneSet, few
from coexscale.inputs.annotations.id_maps import read_gene_info, read_id_mapping
from coexscale.inputs.annotations.ontology import Ontology
from coexscale.inputs.annotations.organisms import Organism, find_organism
from coexscale.inputs.annotations.providers import provided_files
from coexscale.inputs.annotations.records import Identity, match_records
from coexscale.inputs.formats.grid import cell_text
from coexscale.inputs.messages import Problems
from coexscale.inputs.sources import Source, named_sources, reading
from coexscale.notes import Notes
from coexscale.settings import Settings


class Annotations:
    """`terms` maps a term to its name and aspect; only terms with a gene in the study are kept."""

    def __init__(self, index: GeneIndex, settings: Settings, notes: Notes) -> None:
        self.symbols = dict(index.symbols)
        self.terms: dict[str, tuple[str, str]] = {}
        self.members: dict[str, set[str]] = {}
        self.go_versions: dict[str, str] = {}  # empty if GO is not used
        self.groups: dict[str, set[str]] = {}  # the user's own, by name
        self._genes = {gene: Identity(gene, index.symbols.get(gene, "")) for gene in index.genes}
        self._index, self._settings, self._notes = index, settings, notes

    def add_organism(self, missing: Mapping[str, str]) -> None:
        """Add its symbols and GO terms. A bad file only warns, as the user chose none."""
        organism = find_organism(self._settings["organism"])
        wanted = provided_files(self._settings, list(self._genes))
        files = {role: source for role, source in wanted.items() if role not in missing}
        if missing:
            self._notes.warn(
                "organism_not_fetched",
                organism=organism.name,
                causes=sorted(set(missing.values())),
                lacks_go=bool(missing.keys() & {"ontology", "annotations"}),
                folder=self._settings["downloads"],
                addresses=[wanted[role].urls[0] for role in missing],
            )
        self._link_ids(organism, files)
        if {"ontology", "annotations"} <= files.keys():
            try:
                with reading(self._notes, *files.values()):
                    self.add_go(files["ontology"], files["annotations"])
            except InputError as error:
                self._notes.warn("organism_go_unusable", problem=str(error))
        for gene, identity in self._genes.items():
            if symbol := identity.table_symbol or identity.linked_symbol:
                self.symbols[gene] = symbol

    def _link_ids(self, organism: Organism, files: Mapping[str, Source]) -> None:
        """UniProt's file is read first, since it leads from proteins to the ids in NCBI's file."""
        readers = {
            "proteins": read_id_mapping,
            "genes": lambda source: read_gene_info(source, organism.taxon, self._notes),
        }
        matched = []
        for role in filter(files.__contains__, readers):
            try:
                with reading(self._notes, files[role]):
                    matched.append(match_records(readers[role](files[role]), self._genes))
            except InputError as error:
                self._notes.warn("organism_ids_unreadable", problem=str(error))
            else:
                for gene, records in matched[-1].by_gene.items():
                    self._genes[gene].link(records)
        if matched:
            known = {gene for gene, identity in self._genes.items() if identity.linked_ids}
            by_case = {gene for matches in matched for gene in matches.by_case}
            self._note_coverage(known, by_case, organism=organism.name)

    def add_go(self, obo: Source, gaf: Source) -> None:
        notes, problems = self._notes, Problems()
        with problems.gathering():
            ontology = Ontology(obo, notes)
        with problems.gathering():
            records, date = read_gaf(gaf, notes)
        problems.raise_any()
        used = {term for record in records for term in record.terms}
        skipped = [term for term in used if not ontology.current(term)]
        if len(skipped) == len(used):
            raise InputError(
                f"{obo.path} has none of the terms in {gaf.path}. Use files that go together."
            )
        if skipped:
            report = notes.warn if len(skipped) > 0.05 * len(used) else notes.info
            report("go_terms_skipped", file=gaf.path, ontology=obo.path, terms=few(skipped))

        # With `organism` a number is an Entrez id, but the rat's database numbers its genes too.
        if self._settings.get("organism"):
            for record in records:
                record.ids = {name for name in record.ids if not name.isdigit()}
        matches = match_records(records, self._genes)
        if matches.ambiguous:
            notes.warn("names_ambiguous", file=gaf.path, names=few(matches.ambiguous))
        if self._genes and not matches.by_gene:
            raise self._index.mismatch(gaf.path, {record.symbol for record in records})
        self._note_coverage(matches.by_gene, file=gaf.path)

        self.go_versions = {"release": ontology.release, "annotations_date": date}
        direct = defaultdict(set)
        for gene, fitting in matches.by_gene.items():
            self.symbols[gene] = fitting[0].symbol
            for record in fitting:
                for term in record.terms:
                    direct[term].add(gene)
        for annotated, members in direct.items():
            for term in ontology.lineage(annotated):
                self.members.setdefault(term, set()).update(members)
                self.terms[term] = ontology.names[term], ontology.aspects[term]

    def _note_coverage(
        self, known: Collection[str], by_case: Collection[str] = (), **knower: str
    ) -> None:
        """Note how many genes a `file` or an `organism` knows. A poor match is a warning."""
        facts: dict[str, Any] = {"known": len(known), "genes": len(self._genes), **knower}
        if len(known) < len(self._genes) / 2:
            self._notes.warn("genes_known", **facts, unknown=few(self._genes.keys() - known))
        elif len(by_case) > len(known) / 2:
            self._notes.warn("genes_known", **facts, by_case=few(by_case))
        else:
            self._notes.info("genes_known", **facts)

    def wider_index(self) -> GeneIndex:
        """Gene sets often go by symbols or ids that the table lacks and the other files know."""
        aliases = [
            (gene, alias)
            for gene, identity in self._genes.items()
            for alias in (*identity.linked_ids, identity.linked_symbol)
            if alias
        ]
        return GeneIndex(self._index.genes, self.symbols | self._index.symbols, aliases)

    def add_sets(self, name: str, sets: Mapping[str, GeneSet], id_of: Mapping[str, str]) -> None:
        """Add sets as terms. One with a collection's `name` and a title counts as from a GMT."""
        for title, (label, members) in sets.items():
            term = f"{name}:{title}" if name and title else name or title
            if genes := set(filter(None, map(id_of.get, members))):
                self.members[term] = genes
                self.terms[term] = (label, "gmt") if name and title else (term, "gene_set")


def read_annotations(
    settings: Settings,
    index: GeneIndex,
    notes: Notes,
    missing: Mapping[str, str] | None = None,
    given: Mapping[str, Mapping[str, GeneSet]] | None = None,
    is_check: bool = False,
) -> Annotations:
    """Read the genes' symbols, GO terms, gene sets and groups. An empty index only checks them.

    `missing` gives, by role, why files behind `organism` could not be fetched. `given` has gene
    sets that are in no file. With `is_check`, the sets in files are matched but not returned.
    """
    sources, problems = named_sources(settings), Problems()
    annotations = Annotations(index, settings, notes)
    if settings.get("organism"):
        annotations.add_organism(missing or {})
    if "ontology" in sources:
        with problems.gathering(), reading(notes, sources["ontology"], sources["annotations"]):
            annotations.add_go(sources["ontology"], sources["annotations"])
    index = annotations.wider_index()

    def match(sets: Iterable[GeneSet], origin: str, must_match: bool) -> dict[str, str]:
        """Map the names in these sets to the study's ids, and note how many of them it has."""
        if not index.genes:
            return {}
        names = set().union(*(gene_set.members for gene_set in sets)) - {""}
        id_of = match_genes(names, index, origin, notes)
        if must_match and not id_of:
            raise index.mismatch(origin, names)
        report = notes.warn if len(id_of) < len(names) / 2 else notes.info
        facts: dict[str, Any] = {"matched": len(id_of), "absent": few(names - id_of.keys())}
        report("set_genes_in_study", origin=origin, genes=len(names), **facts)
        return id_of

    for name in settings.get("gene_sets", {}):
        if source := sources.get(f"gene_sets.{name}"):
            with problems.gathering(), reading(notes, source):
                sets = read_gene_sets(source, index, notes)
                id_of = match(sets.values(), source.path, not missing)
                if not is_check:
                    annotations.add_sets(name, sets, id_of)
    for name, listed in (given or {}).items():
        annotations.add_sets(name, listed, match(listed.values(), "`gene_sets`", True))
    for name, entry in settings.get("groups", {}).items():
        if not entry:
            continue
        source = sources.get(f"groups.{name}")
        origin = f"`groups.{name}`" + (f" ({source.path})" if source else "")
        with problems.gathering(), reading(notes, source):
            names = read_gene_list(source, index, notes) if source else map(cell_text, entry)
            if id_of := match([GeneSet(name, list(names))], origin, not missing):
                annotations.groups[name] = set(id_of.values())
    problems.raise_any()
    return annotations
