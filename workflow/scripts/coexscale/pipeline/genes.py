"""The stages that choose the genes to cluster."""

import logging
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coexscale.compiled.threads import ordered_map
from coexscale.genes import ranking as by_rank
from coexscale.inputs.limits import require_few_enough
from coexscale.results import schemas
from coexscale.results.expression import read_conditions
from coexscale.results.tables import (
    Table,
    from_parts,
    make_table,
    positions,
    read_columns,
    read_rows,
)
from coexscale.results.writing import Outputs
from coexscale.settings import Settings

log = logging.getLogger(__name__)


def rank_genes(
    expression: Table, conditions: Table, settings: Settings, threads: int = 1
) -> Outputs:
    courses, described = read_conditions(expression), read_columns(conditions)
    implied = dict(zip(described["condition"], described["implied_zero"], strict=True))
    profiles = [c.profiles.with_origin() if implied[n] else c.profiles for n, c in courses.items()]
    score = partial(by_rank.likelihood_ratios, noise_ratio=settings["filter"]["noise_ratio"])
    parts = [
        {"condition": name, "gene": course.genes, "llr": llr}
        for (name, course), llr in zip(
            courses.items(), ordered_map(score, profiles, threads), strict=True
        )
    ]
    return {"ranking": from_parts(schemas.RANKING, parts)}


def select_genes(
    expression: Table, ranking: Table, listed: Table, excluded: Table, settings: Settings
) -> Outputs:
    courses, limits = read_conditions(expression), settings["limits"]
    usable, genes = next(iter(courses.values())).genes, read_columns(listed)["gene"]
    reasons = np.full(len(usable), "not in `gene_list`")
    if not len(genes):
        ratios = read_columns(ranking, ["llr"])["llr"].reshape(len(courses), -1)
        variance = by_rank.overall_variance([course.profiles for course in courses.values()])
        quota = settings["filter"]["top_per_condition"], settings["filter"]["genes"]
        genes = usable[by_rank.select_genes(ratios, variance, *quota)]
        is_top = by_rank.top_ranked(ratios, *quota)
        reasons = np.where(is_top, "filter: too little variance", "filter: in no top list")
    require_few_enough(len(genes), limits["genes"])
    if len(genes) > limits["bhc_genes"]:
        log.warning(
            "BHC, k-means and Ward are left out: there are %d genes; `limits.bhc_genes` is %d.",
            *(len(genes), limits["bhc_genes"]),
        )
    others = positions(genes, usable) < 0
    parts = [read_columns(excluded), {"gene": usable[others], "reason": reasons[others]}]
    left_out, wanted = from_parts(schemas.EXCLUDED, parts), pa.array(genes, pa.string())
    values = (read_rows(expression, name) for name in courses)
    return {
        "selected": make_table(schemas.GENES, {"gene": genes}),
        "left_out": left_out,
        "left_out_table": left_out,
        "expression": pa.concat_tables(
            rows.filter(pc.is_in(rows["gene"], wanted)).combine_chunks() for rows in values
        ),
    }
