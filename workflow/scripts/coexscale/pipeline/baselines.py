"""The stage that scores BHC, k-means and Ward's method."""

from coexscale.evaluation.baselines import baseline_partitions
from coexscale.evaluation.bhc import Tree
from coexscale.evaluation.scores import score_partitions
from coexscale.gp.model import HyperparameterRanges
from coexscale.results import schemas
from coexscale.results.annotations import read_annotation
from coexscale.results.expression import Condition
from coexscale.results.tables import Table, from_parts, positions, read_columns
from coexscale.results.writing import Outputs
from coexscale.settings import Settings


def score_baselines(
    condition: Condition, tree: Table, terms: Table, gene_terms: Table, settings: Settings
) -> Outputs:
    clustered = condition.clustered()
    annotations = read_annotation(terms, gene_terms, clustered.genes).by_aspect()
    merges, profiles = Tree(**read_columns(tree, ["left", "right", "log_odds"])), clustered.profiles
    fitted = (
        positions(condition.within(settings["limits"]["bhc_genes"]).genes, clustered.genes) >= 0
    )
    parts = [
        {"method": method, "n_clusters": partitions.max(axis=1) + 1}
        | score_partitions(
            partitions, profiles, HyperparameterRanges(**settings["gp"]), annotations
        )
        for method, partitions in baseline_partitions(
            profiles, fitted, merges, settings["seed"]
        ).items()
    ]
    return {"scores": from_parts(schemas.BASELINE_SCORES, parts)}
