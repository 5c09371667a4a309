"""The study's genes with their GO terms and gene sets."""

from dataclasses import dataclass, field

from coexscale.errors import InputError
from coexscale.inputs.annotations.gaf import match_annotated, read_gaf
from coexscale.inputs.annotations.gene_lists import match_genes, read_gene_sets
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.annotations.ontology import read_ontology
from coexscale.inputs.messages import Notes, Problems, counted, some
from coexscale.inputs.sources import Settings, Source, named_sources


@dataclass
class Annotations:
    """`terms` maps a term to its name and aspect; only terms with a gene in the study are kept."""

    symbols: dict[str, str]
    terms: dict[str, tuple[str, str]] = field(default_factory=dict)
    gene_terms: set[tuple[str, str]] = field(default_factory=set)


def read_annotations(settings: Settings, index: GeneIndex, notes: Notes) -> Annotations:
    """With an empty index the files are only checked for their form."""
    sources = named_sources(settings)
    annotations, problems = Annotations(dict(index.symbols)), Problems()
    if "ontology" in sources:
        with problems.gathering():
            _add_go(annotations, sources["ontology"], sources["annotations"], index, notes)
    # Gene sets often name genes by symbol, which the table may lack and the GAF may know.
    index = GeneIndex(index.genes, annotations.symbols | index.symbols)
    for key, source in sources.items():
        if key.startswith("gene_sets."):
            with problems.gathering():
                _add_sets(annotations, key.removeprefix("gene_sets."), source, index, notes)
    problems.raise_any()
    return annotations


def _add_go(into: Annotations, obo: Source, gaf: Source, index: GeneIndex, notes: Notes) -> None:
    problems = Problems()
    with problems.gathering():
        ontology = read_ontology(obo, notes)
    with problems.gathering():
        annotated = read_gaf(gaf, notes)
    problems.raise_any()
    current = {term: ontology.current(term) for gene in annotated.values() for term in gene.terms}
    if not any(current.values()):
        raise InputError(
            f"{obo.path} has none of the terms in {gaf.path}. Use files that go together."
        )
    if unknown := sorted(term for term, live in current.items() if not live):
        report = notes.warn if len(unknown) > 0.05 * len(current) else notes.info
        report(
            f"{gaf.path}: {counted(len(unknown), 'term')} skipped as obsolete or absent in "
            f"{obo.path}: {some(unknown)}. Files of the same date agree best."
        )
    matched = match_annotated(annotated, index)
    if index.genes and not matched:
        raise index.mismatch(gaf.path, annotated)
    summary = f"{gaf.path} knows {len(matched):,} of the study's {len(index.genes):,} genes."
    if len(matched) < len(index.genes) / 2:
        unmatched = (gene for gene in index.genes if gene not in matched)
        notes.warn(f"{summary} Unknown are {some(unmatched)}. Check the organism and kind of id.")
    else:
        notes.info(summary)
    into.symbols |= matched
    for gene, symbol in matched.items():
        direct = filter(None, map(current.get, annotated[symbol].terms))
        for term in ontology.with_ancestors(direct):
            into.gene_terms.add((gene, term))
            into.terms[term] = ontology.names[term], ontology.aspects[term]


def _add_sets(into: Annotations, name: str, source: Source, index: GeneIndex, notes: Notes) -> None:
    sets = read_gene_sets(source, index, notes)
    names = sorted({member for members in sets.values() for member in members})
    found = match_genes(names, index, source.path, notes)
    if index.genes and not found:
        raise index.mismatch(source.path, names)
    report = notes.warn if len(found) < len(names) / 2 else notes.info
    report(f"{source.path}: {len(found):,} of its {len(names):,} genes are in the study.")
    for title, members in sets.items():
        term = f"{name}:{title}" if title else name
        for member in found.keys() & members:
            into.gene_terms.add((found[member], term))
            into.terms[term] = (title, "gmt") if title else (name, "gene_set")
