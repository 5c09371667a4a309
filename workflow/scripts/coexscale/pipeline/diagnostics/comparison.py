"""The stage that compares the methods."""

from itertools import product

from coexscale.evaluation.comparison import contests, nearest_scales, win_shares
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.scores import method_scores
from coexscale.results.tables import from_parts, positions


def compare_methods(job: Job) -> Outputs:
    nearest = []
    for distance, condition in product(job.distances, job.conditions):
        folder = job.folder_of(condition)
        best = job.columns(f"{folder}/bhc/best")
        sweep = job.sweep_in(folder, distance, "undirected")
        genes = positions(sweep.genes(), best["gene"])
        rows = nearest_scales(sweep.read(), genes, best["cluster"] - 1)
        nearest += [{"condition": condition, "distance": distance, **row} for row in rows]
    scores = [method_scores(job, condition) for condition in job.conditions]
    shares = win_shares(scores, contests(job.distances))
    return {
        "win_shares.parquet": from_parts(schemas.WIN_SHARES, shares),
        "bhc_nearest.parquet": from_parts(schemas.BHC_NEAREST, nearest),
    }
