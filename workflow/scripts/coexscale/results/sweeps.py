"""Sweeps as their two tables: one row per Markov time, and one per time and gene."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from coexscale.results import schemas
from coexscale.results.tables import Table, distinct, make_table, read_columns
from coexscale.stability.scales import Scales, Sweep


class SweepTables(NamedTuple):
    summary: Table
    partitions: Table

    def genes(self) -> np.ndarray:
        return distinct(self.partitions, "gene")

    def read(self) -> Sweep:
        rows = read_columns(self.summary)
        members = read_columns(self.partitions, ["cluster", "confidence"])
        times = len(rows["markov_time"])
        shape = (times, len(members["cluster"]) // max(times, 1))
        labels, confidence = (
            members["cluster"].reshape(shape) - 1,
            members["confidence"].reshape(shape),
        )
        return Sweep(rows["markov_time"], labels, rows["stability"], rows["mean_vi"], confidence)

    def selected(self) -> Sweep:
        """Only the selected scales, coarsest first."""
        is_selected = read_columns(self.summary, ["selected"])["selected"]
        return self.read()[np.flatnonzero(is_selected)[::-1]]


def sweeps_by(
    keys: Iterable[Any], summaries: Iterable[Table], partitions: Iterable[Table]
) -> dict[Any, SweepTables]:
    return dict(zip(keys, map(SweepTables, summaries, partitions), strict=True))


def summary_table(sweep: Sweep, scales: Scales) -> pa.Table:
    columns = {
        "markov_time": sweep.times,
        "n_clusters": sweep.n_clusters,
        "stability": sweep.stability,
        "mean_vi": sweep.mean_vi,
    }
    return make_table(schemas.SWEEP, columns | asdict(scales))


def sweep_tables(genes: np.ndarray, sweep: Sweep, scales: Scales) -> SweepTables:
    columns = {
        "markov_time": np.repeat(sweep.times, len(genes)),
        "gene": pa.array(genes, pa.string()).take(np.tile(np.arange(len(genes)), len(sweep.times))),
        "cluster": sweep.labels.ravel() + 1,
        "confidence": sweep.confidence.ravel(),
    }
    return SweepTables(summary_table(sweep, scales), make_table(schemas.PARTITIONS, columns))
