"""The stages that read what is known of the study's genes."""

from coexscale.inputs.annotations import interactions, terms
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.messages import Notes
from coexscale.inputs.sources import Settings, named_sources
from coexscale.results import schemas
from coexscale.results.tables import Table, distinct, from_rows, read_columns
from coexscale.results.writing import Outputs


def read_annotations(expression: Table, symbols: Table, settings: Settings) -> Outputs:
    notes = Notes()
    found = terms.read_annotations(settings, _gene_index(expression, symbols), notes)
    notes.log()
    return {
        "terms": from_rows(
            schemas.TERMS, [(t, *about) for t, about in sorted(found.terms.items())]
        ),
        "gene_terms": from_rows(schemas.GENE_TERMS, sorted(found.gene_terms)),
        "symbols": from_rows(schemas.SYMBOLS, sorted(found.symbols.items())),
        "notes": from_rows(schemas.NOTES, notes.ordered()),
    }


def read_interactions(expression: Table, symbols: Table, settings: Settings) -> Outputs:
    """`settings` names one network."""
    notes = Notes()
    (source,) = named_sources(settings).values()
    pairs = interactions.read_interactions(source, _gene_index(expression, symbols), notes)
    notes.log()
    return {"interactions": from_rows(schemas.INTERACTIONS, pairs)}


def _gene_index(expression: Table, symbols: Table) -> GeneIndex:
    named = read_columns(symbols)
    return GeneIndex(
        distinct(expression, "gene"), dict(zip(named["gene"], named["symbol"], strict=True))
    )
