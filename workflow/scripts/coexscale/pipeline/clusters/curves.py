"""The stage that fits a curve to each cluster on display."""

from coexscale.gp.curves import cluster_curves
from coexscale.gp.model import HyperparameterRanges
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.tables import from_parts


def fit_curves(job: Job) -> Outputs:
    profiles, ranges = job.chosen.clustered().profiles, HyperparameterRanges(**job.settings["gp"])
    parts = []
    for sweep in job.sweeps_of(job.condition):
        key = {"distance": sweep.distance, "variant": sweep.variant}
        for partition in sweep.displayed:
            labels = partition.clustered().labels
            curves = cluster_curves(profiles, labels, ranges, sweep.measure == "z_scores")
            parts.append({**key, "markov_time": partition.markov_time, **curves.columns()})
    return {"curves.parquet": from_parts(schemas.CURVES, parts)}
