"""The stage that finds the terms that one condition's clusters are rich in."""

from collections.abc import Mapping

from coexscale.evaluation.enrichment import enrich_scales
from coexscale.results import schemas
from coexscale.results.annotations import read_annotation
from coexscale.results.display import displayed_scales
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import Table, from_parts, read_columns
from coexscale.results.writing import Outputs
from coexscale.settings import Settings


def enrich_clusters(
    genes: Table,
    sweeps: Mapping[tuple[str, str], SweepTables],
    terms: Table,
    gene_terms: Table,
    settings: Settings,
) -> Outputs:
    """`other_enrichment` is for the scales that the report displays beside the selected ones."""
    known = read_annotation(terms, gene_terms, read_columns(genes)["gene"])
    parts: dict[bool, list[dict]] = {True: [], False: []}
    for (distance, variant), tables in sweeps.items():
        scales, selected = displayed_scales(tables)
        found = enrich_scales(scales, known.matrix, known.terms, settings["enrichment"]["max_q"])
        for part, is_selected in zip(found, selected, strict=True):
            parts[is_selected].append({"distance": distance, "variant": variant, **part})
    table, others = (from_parts(schemas.ENRICHMENT, each) for each in parts.values())
    return {"enrichment": table, "table": table, "other_enrichment": others}
