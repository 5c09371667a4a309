"""Sweeps as their two tables: one row per Markov time, and one per time and gene."""

from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from coexscale.results import schemas
from coexscale.results.tables import Columns, Table, distinct, make_table, read_columns
from coexscale.stability.scales import SMALLEST_MEAN_SIZE, Scales, Sweep, nearest_to_count

_PER_GENE = ("labels", "confidence", "membership")
_OFFERED_COUNTS = (5, 20, 80)
_DISTINCT_RATIO = 1.5


@dataclass(frozen=True)
class Partition:
    """One clustering of the chosen genes. Labels count from 0, and −1 is no cluster.

    `row` is its place in its sweep, if it has one. In an answer, `facts` say why it was taken.
    """

    labels: np.ndarray
    confidence: np.ndarray
    membership: np.ndarray
    markov_time: float = np.nan
    reproducibility: float = np.nan
    name: str = ""
    row: int = -1
    is_selected: bool = False
    is_recommended: bool = False
    facts: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, sweep: Sweep, row: int) -> "Partition":
        # A view would keep the whole sweep in memory.
        labels, confidence, membership = (getattr(sweep, name)[row].copy() for name in _PER_GENE)
        return cls(labels, confidence, membership, sweep.times[row], sweep.reproducibility[row])

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.labels[self.labels >= 0])

    @cached_property
    def surest_first(self) -> np.ndarray:
        return np.lexsort((-self.confidence, -np.nan_to_num(self.membership)))

    def members(self, label: int) -> np.ndarray:
        return self.surest_first[self.labels[self.surest_first] == label]

    def clustered(self) -> "Partition":
        """The same, over only the genes that are in a cluster."""
        return replace(self, **{name: getattr(self, name)[self.labels >= 0] for name in _PER_GENE})


@dataclass(frozen=True)
class SweepTables:
    """A stored sweep. That across conditions has the `distance` "modules"."""

    scales: Table
    members: Table
    distance: str = "modules"
    variant: str = "undirected"

    @property
    def method(self) -> str:
        return f"{self.distance}_{self.variant}".removesuffix("_undirected")

    @property
    def measure(self) -> str:
        return measure_of(self.distance)

    @cached_property
    def summary(self) -> Columns:
        return read_columns(self.scales)

    def genes(self) -> np.ndarray:
        return distinct(self.members, "gene")

    def read(self) -> Sweep:
        """A sweep that clustered nothing has no rows, and no genes either."""
        rows = self.summary
        members = read_columns(self.members, ["cluster", "confidence", "membership"])
        times = len(rows["markov_time"])
        shape = (times, len(members["cluster"]) // max(times, 1))
        clusters, confidence, membership = (column.reshape(shape) for column in members.values())
        figures = rows["stability"], rows["mean_vi"], confidence, membership
        return Sweep(rows["markov_time"], clusters - 1, *figures, rows["reproducibility"])

    def partition(self, sweep: Sweep, row: int) -> Partition:
        """One row of `sweep`, which `read` gave."""
        return replace(
            Partition.of(sweep, row),
            name=f"{self.method}_k{self.summary['n_clusters'][row]}",
            row=int(row),
            is_selected=bool(self.summary["selected"][row]),
            is_recommended=bool(self.summary["recommended"][row]),
        )

    @cached_property
    def displayed(self) -> list[Partition]:
        """The selected clusterings and a few more, coarsest first. Empty only if the sweep is."""
        sweep = self.read()
        rows = displayed_rows(self.summary, (sweep.labels[:1] >= 0).sum())
        return [self.partition(sweep, row) for row in rows]

    @property
    def selected(self) -> list[Partition]:
        return [partition for partition in self.displayed if partition.is_selected]

    @property
    def worth_printing(self) -> list[Partition]:
        return self.selected or self.displayed[:1]

    @property
    def preferred(self) -> Partition:
        return next((p for p in self.displayed if p.is_recommended), self.displayed[0])

    def places(self, wanted: Partition) -> np.ndarray:
        """Each cluster's place in an order that keeps together those that merge when coarser."""
        height = np.zeros(wanted.sizes.sum())
        for partition in map(Partition.clustered, self.displayed):
            pull = np.bincount(partition.labels, height) / partition.sizes
            places = pull.argsort(kind="stable").argsort()
            if partition.row == wanted.row:
                break
            height = places[partition.labels]
        return places


def measure_of(distance: str) -> str:
    """Which values a distance compares."""
    return "ratios" if distance == "response" else "z_scores"


def displayed_rows(summary: Columns, genes: int) -> list[int]:
    """The selected rows, and rows near 5, 20 and 80 clusters where no selected one is near."""
    counts, rows = summary["n_clusters"], np.flatnonzero(summary["selected"]).tolist()
    for wanted in _OFFERED_COUNTS if len(counts) else ():
        row = nearest_to_count(counts, summary["mean_vi"], wanted)
        is_new = (abs(np.log(counts[rows] / counts[row])) > np.log(_DISTINCT_RATIO)).all()
        if not rows or (is_new and 1 < counts[row] <= genes / SMALLEST_MEAN_SIZE):
            rows.append(row)
    return sorted(rows, key=lambda row: counts[row])


def recommendation(summary: Columns) -> dict[str, Any]:
    """The facts on why a clustering of this sweep is recommended, or why none is."""
    facts = {"code": max(summary["reason_code"], default="too_few_genes"), "clusters": 0}
    for row in np.flatnonzero(summary["recommended"]):
        facts |= {"clusters": int(summary["n_clusters"][row])}
        facts |= {"reproducibility": float(summary["reproducibility"][row])}
    return facts | {"reason": max(summary["reason"], default="")}


def summary_table(sweep: Sweep, scales: Scales) -> pa.Table:
    """The table of a sweep. `text/stored.py` fills in its `reason`."""
    has_reason = scales.recommended | ~scales.recommended.any()
    columns = {
        "markov_time": sweep.times,
        "n_clusters": sweep.n_clusters,
        "stability": sweep.stability,
        "mean_vi": sweep.mean_vi,
        "reproducibility": sweep.reproducibility,
        "reason": "",
        "reason_code": np.where(has_reason, scales.reason_code, ""),
    }
    return make_table(schemas.SWEEP, asdict(scales) | columns)


def sweep_tables(genes: np.ndarray, sweep: Sweep, scales: Scales) -> dict[str, pa.Table]:
    columns = {
        "markov_time": np.repeat(sweep.times, len(genes)),
        "gene": pa.array(genes, pa.string()).take(np.tile(np.arange(len(genes)), len(sweep.times))),
        "cluster": sweep.labels.ravel() + 1,
        "confidence": sweep.confidence.ravel(),
        "membership": sweep.membership.ravel(),
    }
    partitions = make_table(schemas.PARTITIONS, columns)
    return {"sweep.parquet": summary_table(sweep, scales), "partitions.parquet": partitions}
