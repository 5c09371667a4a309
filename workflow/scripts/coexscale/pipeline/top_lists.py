"""The stage that compares the conditions' top-ranked genes."""

import numpy as np

from coexscale.across.overlap import top_list_overlaps
from coexscale.genes.ranking import ranks
from coexscale.results import schemas
from coexscale.results.annotations import read_annotation
from coexscale.results.tables import Table, from_parts, positions, read_columns
from coexscale.results.writing import Outputs
from coexscale.settings import Settings


def overlap_top_lists(
    ranking: Table, selected: Table, terms: Table, gene_terms: Table, settings: Settings
) -> Outputs:
    ranked = read_columns(ranking)
    conditions = list(dict.fromkeys(ranked["condition"]))
    ratios = ranked["llr"].reshape(len(conditions), -1)
    genes = ranked["gene"][: ratios.shape[1]]
    is_top = dict(
        zip(conditions, ranks(ratios) < settings["filter"]["top_per_condition"], strict=True)
    )
    is_selected = positions(read_columns(selected)["gene"], genes) >= 0
    gene_sets = read_annotation(terms, gene_terms, genes).gene_sets()
    rows = [
        {"gene_set": name, **row}
        for name, members in {"": np.ones(len(genes), bool), **gene_sets}.items()
        for row in top_list_overlaps(is_top, members, is_selected)
    ]
    return {"top_lists": from_parts(schemas.TOP_LISTS, rows)}
