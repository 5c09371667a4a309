"""The stage that clusters one condition by BHC."""

from dataclasses import asdict

import numpy as np

from coexscale.evaluation.bhc import grow_tree
from coexscale.gp.model import HyperparameterRanges
from coexscale.results import schemas
from coexscale.results.expression import Condition
from coexscale.results.tables import from_parts, make_table
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.stability.scales import with_flat_cluster


def grow_bhc_tree(condition: Condition, settings: Settings) -> Outputs:
    condition = condition.within(settings["limits"]["bhc_genes"])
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
