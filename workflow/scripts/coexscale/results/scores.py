"""Score tables as curves over the cluster count."""

import numpy as np

from coexscale.results.run_tables import RunTables
from coexscale.results.tables import Columns, rows_of, where
from coexscale.stability.scales import steadiest_per_count


def method_scores(run: RunTables, condition: str) -> dict[str, Columns]:
    """For each sweep and baseline, the scores of one clustering with each number of clusters."""
    folder, curves = run.folder_of(condition), {}
    for sweep in run.sweeps_of(condition):
        scores = run.columns(f"{folder}/{sweep.distance}/{sweep.variant}/scores")
        rows = steadiest_per_count(sweep.summary["n_clusters"], sweep.summary["mean_vi"])
        curves[sweep.method] = rows_of(scores, rows)
    baselines = run.columns(f"{folder}/baselines")
    for method in sorted(set(baselines["method"])):
        scores = where(baselines, method=method)
        curves[method] = rows_of(scores, np.unique(scores["n_clusters"], return_index=True)[1])
    return curves
