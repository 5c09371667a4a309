"""Score tables as curves over the cluster count."""

import numpy as np

from coexscale.results.tables import Columns, Table, read_columns
from coexscale.stability.scales import steadiest_per_count


def read_curve(summary: Table, scores: Table) -> Columns:
    """The scores of the steadiest partition with each number of clusters."""
    sweep = read_columns(summary)
    return _rows(read_columns(scores), steadiest_per_count(sweep["n_clusters"], sweep["mean_vi"]))


def read_baseline_curves(baselines: Table) -> dict[str, Columns]:
    table = read_columns(baselines)
    methods = {name: _rows(table, table["method"] == name) for name in set(table["method"])}
    return {
        name: _rows(scores, np.unique(scores["n_clusters"], return_index=True)[1])
        for name, scores in methods.items()
    }


def _rows(table: Columns, rows: np.ndarray) -> Columns:
    return {name: column[rows] for name, column in table.items()}
