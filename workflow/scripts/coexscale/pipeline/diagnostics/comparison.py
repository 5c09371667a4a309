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
        best, sweep = (
            job.columns(f"{folder}/bhc/best"),
            job.sweep_in(folder, distance, "undirected"),
        )
        rows = nearest_scales(
            sweep.read(), positions(sweep.genes(), best["gene"]), best["cluster"] - 1
        )
        nearest += [{"condition": condition, "distance": distance, **row} for row in rows]
    scores = [method_scores(job, condition) for condition in job.conditions]
    return {
        "win_shares.parquet": from_parts(
            schemas.WIN_SHARES, win_shares(scores, contests(job.distances))
        ),
        "bhc_nearest.parquet": from_parts(schemas.BHC_NEAREST, nearest),
    }
