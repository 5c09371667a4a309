"""The stages that read GO terms, gene sets, the user's groups, symbols and interactions."""

from collections.abc import Mapping
from itertools import chain

import numpy as np
import pyarrow as pa

from coexscale.inputs.annotations import fetching, interactions, terms
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.sources import named_sources
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.tables import Table, distinct, from_rows, make_table, read_columns


def fetch_organism(job: Job) -> Outputs:
    genes = list(distinct(job.stored("inputs/means"), "gene"))
    receipt = fetching.fetch_organism(job.settings, genes, job.given.get("attempt", 0))
    return {fetching.RECEIPT: receipt.text()}


def read_annotations(job: Job) -> Outputs:
    """Give the usable genes their terms, groups and symbols."""
    receipt, index = job.if_declared(fetching.RECEIPT), _index(job, job.stored("inputs/symbols"))
    missing = fetching.Receipt.read(receipt).missing if receipt else {}
    read = terms.read_annotations(
        job.settings, index, job.notes, missing, job.given.get("gene_sets")
    )
    if read.go_versions:
        job.notes.info("gene_ontology", **read.go_versions)
    described = [(term, *about) for term, about in sorted(read.terms.items())]
    groups = [(name, gene) for name in sorted(read.groups) for gene in sorted(read.groups[name])]
    return {
        "terms.parquet": from_rows(schemas.TERMS, described),
        "gene_terms.parquet": _gene_terms(read.members),
        "gene_symbols.parquet": from_rows(schemas.SYMBOLS, sorted(read.symbols.items())),
        "groups.parquet": from_rows(schemas.OWN_GROUPS, groups),
        "annotation_notes.parquet": job.notes,
    }


def read_interactions(job: Job) -> Outputs:
    (source,) = named_sources(job.settings).values()
    symbols = job.if_declared("inputs/gene_symbols.parquet") or job.stored("inputs/symbols")
    pairs = interactions.read_interactions(source, _index(job, symbols), job.notes)
    return {
        "interactions.parquet": from_rows(schemas.INTERACTIONS, pairs),
        "notes.parquet": job.notes,
    }


def _index(job: Job, symbols: Table) -> GeneIndex:
    genes, named = distinct(job.stored("inputs/means"), "gene"), read_columns(symbols)
    return GeneIndex(genes, dict(zip(named["gene"], named["symbol"], strict=True)))


def _gene_terms(members: Mapping[str, set[str]]) -> pa.Table:
    """The pairs of gene and term in order. There may be millions, so they are sorted as numbers."""
    terms, genes = sorted(members), sorted(set().union(*members.values()))
    number = {gene: k for k, gene in enumerate(genes)}
    listed = chain.from_iterable(members[term] for term in terms)
    rows = np.fromiter(map(number.__getitem__, listed), int)
    columns = np.repeat(np.arange(len(terms)), [len(members[term]) for term in terms])
    order = np.argsort(rows, kind="stable")
    pairs = {
        "gene": pa.array(genes, pa.string()).take(rows[order]),
        "term": pa.array(terms, pa.string()).take(columns[order]),
    }
    return make_table(schemas.GENE_TERMS, pairs)
