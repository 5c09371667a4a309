"""The stage that clusters one condition by BHC."""

from dataclasses import asdict

import numpy as np

from coexscale.evaluation.bhc import grow_tree
from coexscale.gp.model import HyperparameterRanges
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.tables import from_parts, make_table
from coexscale.stability.scales import with_flat_cluster


def grow_bhc_tree(job: Job) -> Outputs:
    settings = job.settings
    condition = job.chosen.within(settings["limits"]["bhc_genes"])
    varying = condition.profiles.varying()
    if varying.sum() < 2:
        return {
            "tree.parquet": from_parts(schemas.BHC_TREE),
            "best.parquet": from_parts(schemas.BHC_BEST),
        }
    ranges = HyperparameterRanges(**settings["gp"])
    tree = grow_tree(condition.profiles[varying], ranges, settings["bhc"]["concentration"])
    nodes = varying.sum() + np.arange(len(tree.left))
    best = with_flat_cluster(tree.best_partition(), varying) + 1
    return {
        "tree.parquet": make_table(schemas.BHC_TREE, asdict(tree) | {"node": nodes}),
        "best.parquet": make_table(schemas.BHC_BEST, {"gene": condition.genes, "cluster": best}),
    }
