"""The stage that scores BHC, k-means and Ward's method."""

from coexscale.evaluation.baselines import baseline_partitions
from coexscale.evaluation.bhc import Tree
from coexscale.evaluation.scores import score_partitions
from coexscale.gp.model import HyperparameterRanges
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.tables import from_parts, positions, read_columns


def score_baselines(job: Job) -> Outputs:
    clustered, settings = job.chosen.clustered(), job.settings
    annotations = job.annotation(clustered.genes).by_aspect()
    ranges = HyperparameterRanges(**settings["gp"])
    tree = Tree(**read_columns(job.stored(f"{job.folder}/bhc/tree"), ["left", "right", "log_odds"]))
    in_tree = job.chosen.within(settings["limits"]["bhc_genes"]).genes
    fitted = positions(in_tree, clustered.genes) >= 0
    methods = baseline_partitions(clustered.profiles, fitted, tree, settings["seed"])
    parts = (
        {"method": method, "n_clusters": partitions.max(axis=1) + 1}
        | score_partitions(partitions, clustered.profiles, ranges, annotations)
        for method, partitions in methods.items()
    )
    return {"baselines.parquet": from_parts(schemas.BASELINE_SCORES, parts)}
