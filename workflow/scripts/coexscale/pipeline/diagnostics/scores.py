"""The stage that scores the partitions of sweeps."""

from coexscale.evaluation import scores
from coexscale.gp.model import HyperparameterRanges
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.tables import from_parts


def score_partitions(job: Job) -> Outputs:
    clustered, outputs = job.chosen.clustered(), {}
    annotations = job.annotation(clustered.genes).by_aspect()
    ranges = HyperparameterRanges(**job.settings["gp"])
    for variant in job.settings["variants"]:
        sweep, parts = job.sweep_in(f"{job.folder}/{variant}").read(), []
        if len(clustered.genes):
            labels = sweep.labels[:, job.chosen.is_clustered]
            scored = scores.score_partitions(labels, clustered.profiles, ranges, annotations)
            parts = [{"markov_time": sweep.times, "n_clusters": sweep.n_clusters} | scored]
        outputs[f"{variant}/scores.parquet"] = from_parts(schemas.SCORES, parts)
    return outputs
