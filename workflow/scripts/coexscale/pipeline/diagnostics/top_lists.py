"""The stage that compares the conditions' top-ranked genes."""

import numpy as np

from coexscale.across.overlap import top_list_overlaps
from coexscale.genes.ranking import ranks
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.tables import from_parts, positions


def overlap_top_lists(job: Job) -> Outputs:
    ranked, top = job.columns("genes/ranking"), job.settings["filter"]["top_per_condition"]
    conditions = list(dict.fromkeys(ranked["condition"]))
    ratios = ranked["llr"].reshape(len(conditions), -1)
    genes = ranked["gene"][: ratios.shape[1]]
    is_top = dict(zip(conditions, ranks(ratios) < top, strict=True))
    is_selected = positions(job.columns("genes/selected")["gene"], genes) >= 0
    gene_sets = job.annotation(genes).gene_sets()
    rows = [
        {"gene_set": name, **row}
        for name, members in {"": np.ones(len(genes), bool), **gene_sets}.items()
        for row in top_list_overlaps(is_top, members, is_selected)
    ]
    return {"top_lists.parquet": from_parts(schemas.TOP_LISTS, rows)}
