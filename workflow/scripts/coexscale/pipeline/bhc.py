"""The stage that clusters one condition by BHC."""

import logging
from dataclasses import asdict

import numpy as np

from coexscale.evaluation.bhc import grow_tree
from coexscale.gp.model import HyperparameterRanges
from coexscale.results import schemas
from coexscale.results.expression import STRONGEST_GENES, Condition
from coexscale.results.tables import from_parts, make_table
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.stability.scales import with_flat_cluster


def grow_bhc_tree(condition: Condition, settings: Settings) -> Outputs:
    if condition.is_clustered.sum() > (limit := settings["limits"]["bhc_genes"]):
        logging.getLogger(__name__).warning(
            "BHC, k-means and Ward, which your clusters are compared with, take only the strongest "
            "%s genes, as `limits.bhc_genes` is %s. Your clusters have them all.",
            *(f"{number:,}" for number in (min(limit, STRONGEST_GENES), limit)),
        )
    condition = condition.within(limit)
    varying = condition.profiles.varying()
    if varying.sum() < 2:
        return {"tree": from_parts(schemas.BHC_TREE, []), "best": from_parts(schemas.BHC_BEST, [])}
    ranges = HyperparameterRanges(**settings["gp"])
    tree = grow_tree(condition.profiles[varying], ranges, settings["bhc"]["concentration"])
    nodes = varying.sum() + np.arange(len(tree.left))
    best = with_flat_cluster(tree.best_partition(), varying) + 1
    return {
        "tree": make_table(schemas.BHC_TREE, asdict(tree) | {"node": nodes}),
        "best": make_table(schemas.BHC_BEST, {"gene": condition.genes, "cluster": best}),
    }
