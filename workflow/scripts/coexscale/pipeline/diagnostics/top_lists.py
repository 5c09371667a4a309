"""The stage that compares the conditions' top-ranked genes."""

from itertools import combinations_with_replacement

import numpy as np

from coexscale.genes.ranking import ranks
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.tables import from_parts, positions


def overlap_top_lists(job: Job) -> Outputs:
    """For each two conditions, and each with itself: a gene set's genes in both top lists."""
    ranked, top = job.columns("genes/ranking"), job.settings["filter"]["top_per_condition"]
    conditions = list(dict.fromkeys(ranked["condition"]))
    ratios = ranked["llr"].reshape(len(conditions), -1)
    genes = ranked["gene"][: ratios.shape[1]]
    is_top = dict(zip(conditions, ranks(ratios) < top, strict=True))
    is_selected = positions(job.columns("genes/selected")["gene"], genes) >= 0
    gene_sets, rows = {"": np.ones(len(genes), bool), **job.annotation(genes).gene_sets()}, []
    for name, members in gene_sets.items():
        for first, second in combinations_with_replacement(conditions, 2):
            shared = is_top[first] & is_top[second] & members
            counts = {"shared": shared.sum(), "selected": (shared & is_selected).sum()}
            rows.append({"gene_set": name, "first": first, "second": second, **counts})
    return {"top_lists.parquet": from_parts(schemas.TOP_LISTS, rows)}
