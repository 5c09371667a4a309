"""The selected clusterings as the rows of TSV and GMT files."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from coexscale.results.legend import scale_name
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import from_parts
from coexscale.stability.scales import Sweep

_TIDY = pa.schema(
    {
        "gene": pa.string(),
        "scale": pa.string(),
        "markov_time": pa.float64(),
        "cluster": pa.int64(),
        "confidence": pa.float64(),
        "membership": pa.float64(),
        "status": pa.string(),
    }
)


@dataclass(frozen=True)
class Scale:
    """One clustering under its column name. Clusters count from 1, and 0 is none."""

    name: str
    markov_time: float
    clusters: np.ndarray
    confidence: np.ndarray
    membership: np.ndarray
    reproducibility: float

    def members(self, cluster: int) -> np.ndarray:
        """The cluster's genes as row numbers, the surest first."""
        rows = np.flatnonzero(self.clusters == cluster)
        return rows[np.lexsort((-self.confidence[rows], -np.nan_to_num(self.membership[rows])))]


def named_scales(sweeps: Mapping[tuple[str, str], Sweep]) -> list[Scale]:
    """Name every clustering of the sweeps, which are keyed by distance and variant."""
    return [
        Scale(
            scale_name(*key, count),
            sweep.times[row],
            sweep.labels[row] + 1,
            sweep.confidence[row],
            sweep.membership[row],
            sweep.reproducibility[row],
        )
        for key, sweep in sweeps.items()
        for row, count in enumerate(sweep.n_clusters)
    ]


def wide_table(genes: np.ndarray, scales: list[Scale]) -> pa.Table:
    columns = [pa.array(genes, pa.string()), *(scale.clusters for scale in scales)]
    return pa.table(columns, ["gene", *(scale.name for scale in scales)])


def tidy_table(genes: np.ndarray, status: np.ndarray, scales: list[Scale]) -> pa.Table:
    parts = [
        vars(scale)
        | {"gene": genes, "scale": scale.name, "cluster": scale.clusters, "status": status}
        for scale in scales
    ]
    return pa.concat_tables([from_parts(_TIDY, [part]) for part in parts] or [_TIDY.empty_table()])


def gmt_rows(genes: np.ndarray, scales: list[Scale]) -> list[tuple]:
    return [
        (f"{s.name}_cluster{k}", f"Markov time {s.markov_time:.4g}", *genes[s.members(k)])
        for s in scales
        for k in range(1, s.clusters.max() + 1)
    ]


def scale_rows(sweeps: Mapping[tuple[str, str], SweepTables]) -> list[tuple]:
    """Describe each column of clusters.tsv. Only the first recommendation is marked."""
    figures = ("markov_time", "n_clusters", "stability", "mean_vi", "plateau", "robustness")
    rows: list[tuple] = [
        ("scale", "distance", "variant", *figures, "recommended", "reproducibility", "reason")
    ]
    may_recommend = True
    for key, sweep in sweeps.items():
        table = sweep.scales()
        for k in np.flatnonzero(table["selected"])[::-1]:
            name, recommended = (
                scale_name(*key, table["n_clusters"][k]),
                may_recommend and table["recommended"][k],
            )
            reason = table["reason"][k] if recommended or not table["recommended"].any() else ""
            rows.append(
                (
                    name,
                    *key,
                    *(table[c][k] for c in figures),
                    recommended,
                    table["reproducibility"][k],
                    reason,
                )
            )
        may_recommend = may_recommend and not table["recommended"].any()
    return rows
