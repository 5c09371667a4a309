"""The stages that read GO terms, gene sets, symbols and interactions."""

import json
from collections.abc import Mapping
from itertools import chain

import numpy as np
import pyarrow as pa

from coexscale.files import PathLike
from coexscale.inputs.annotations import fetching, interactions, terms
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.sources import named_sources
from coexscale.notes import Notes
from coexscale.results import schemas
from coexscale.results.tables import Table, distinct, from_rows, read_columns
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.text.stored import notes_table


def fetch_organism(expression: Table, settings: Settings, attempt: int) -> Outputs:
    receipt = fetching.fetch_organism(settings, list(distinct(expression, "gene")), attempt)
    return {"receipt": receipt.text()}


def read_annotations(
    expression: Table,
    symbols: Table,
    settings: Settings,
    receipt: PathLike | None = None,
    given: terms.GivenSets | None = None,
) -> Outputs:
    """Give the usable genes their terms and symbols. `receipt` is what `fetch_organism` wrote."""
    notes = Notes()
    missing = fetching.Receipt.read(receipt).missing if receipt else {}
    annotations = terms.read_annotations(
        settings, _gene_index(expression, symbols), notes, missing, given
    )
    if annotations.go_versions:
        notes.info("gene_ontology", **annotations.go_versions)
    return {
        "terms": from_rows(
            schemas.TERMS, [(t, *about) for t, about in sorted(annotations.terms.items())]
        ),
        "gene_terms": _gene_terms(annotations.members),
        "symbols": from_rows(schemas.SYMBOLS, sorted(annotations.symbols.items())),
        "notes": notes_table(notes),
    }


def go_versions(notes: Table) -> dict[str, str] | None:
    """The versions of GO's files for `run.json`, from the notes of `read_annotations`."""
    columns = read_columns(notes)
    return next(map(json.loads, columns["facts"][columns["code"] == "gene_ontology"]), None)


def read_interactions(expression: Table, symbols: Table, settings: Settings) -> Outputs:
    """Read the one interaction network that `settings` names."""
    notes = Notes()
    (source,) = named_sources(settings).values()
    pairs = interactions.read_interactions(source, _gene_index(expression, symbols), notes)
    notes_table(notes)
    return {"interactions": from_rows(schemas.INTERACTIONS, pairs)}


def _gene_index(expression: Table, symbols: Table) -> GeneIndex:
    columns = read_columns(symbols)
    return GeneIndex(
        distinct(expression, "gene"), dict(zip(columns["gene"], columns["symbol"], strict=True))
    )


def _gene_terms(members: Mapping[str, set[str]]) -> pa.Table:
    """The pairs of gene and term in order. There may be millions, so they are sorted as numbers."""
    terms, genes = sorted(members), sorted(set().union(*members.values()))
    number = {gene: k for k, gene in enumerate(genes)}
    listed = chain.from_iterable(members[term] for term in terms)
    rows = np.fromiter(map(number.__getitem__, listed), int)
    columns = np.repeat(np.arange(len(terms)), [len(members[term]) for term in terms])
    order = np.argsort(rows, kind="stable")
    pairs = ((genes, rows), (terms, columns))
    arrays = [pa.array(names, pa.string()).take(picked[order]) for names, picked in pairs]
    return pa.table(arrays, schema=schemas.GENE_TERMS)
