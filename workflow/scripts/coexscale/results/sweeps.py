"""Sweeps as their two tables: one row per Markov time, and one per time and gene."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from coexscale.results import schemas
from coexscale.results.legend import stored_reason
from coexscale.results.tables import (
    Columns,
    Table,
    column_names,
    distinct,
    make_table,
    read_columns,
)
from coexscale.stability.scales import Scales, Sweep

_PER_GENE = ("cluster", "confidence", "membership")


class SweepTables(NamedTuple):
    summary: Table
    partitions: Table

    def genes(self) -> np.ndarray:
        return distinct(self.partitions, "gene")

    def scales(self) -> Columns:
        """The summary, with the columns that earlier formats lack left blank."""
        rows = read_columns(self.summary)
        size = len(rows["markov_time"])
        blank = {"reproducibility": np.full(size, np.nan)}
        blank |= dict.fromkeys(("reason", "reason_code"), np.full(size, "", object))
        return rows | {name: column for name, column in blank.items() if name not in rows}

    def read(self) -> Sweep:
        """A sweep that clustered nothing has no rows, and no genes either."""
        rows, stored = self.scales(), column_names(self.partitions)
        members = read_columns(self.partitions, [name for name in _PER_GENE if name in stored])
        times = len(rows["markov_time"])
        shape = (times, len(members["cluster"]) // max(times, 1))
        clusters, confidence, membership = (
            members[name].reshape(shape) if name in stored else np.full(shape, np.nan)
            for name in _PER_GENE
        )
        figures = (
            rows["stability"],
            rows["mean_vi"],
            confidence,
            membership,
            rows["reproducibility"],
        )
        return Sweep(rows["markov_time"], clusters - 1, *figures)

    def selected(self) -> Sweep:
        """Only the selected clusterings, coarsest first."""
        is_selected = read_columns(self.summary, ["selected"])["selected"]
        return self.read()[np.flatnonzero(is_selected)[::-1]]


def sweeps_by(
    keys: Iterable[Any], summaries: Iterable[Table], partitions: Iterable[Table]
) -> dict[Any, SweepTables]:
    return dict(zip(keys, map(SweepTables, summaries, partitions), strict=True))


def summary_table(sweep: Sweep, scales: Scales) -> pa.Table:
    rows, code = scales.recommended | ~scales.recommended.any(), scales.reason_code
    figures = zip(
        sweep.n_clusters[rows].tolist(), sweep.reproducibility[rows].tolist(), strict=True
    )
    facts = dict(zip(("clusters", "reproducibility"), next(figures, ()), strict=False))
    columns = {
        "markov_time": sweep.times,
        "n_clusters": sweep.n_clusters,
        "stability": sweep.stability,
        "mean_vi": sweep.mean_vi,
        "reproducibility": sweep.reproducibility,
        "reason": np.where(rows, code and stored_reason(facts | {"code": code}), ""),
        "reason_code": np.where(rows, code, ""),
    }
    return make_table(schemas.SWEEP, asdict(scales) | columns)


def sweep_tables(genes: np.ndarray, sweep: Sweep, scales: Scales) -> SweepTables:
    columns = {
        "markov_time": np.repeat(sweep.times, len(genes)),
        "gene": pa.array(genes, pa.string()).take(np.tile(np.arange(len(genes)), len(sweep.times))),
        "cluster": sweep.labels.ravel() + 1,
        "confidence": sweep.confidence.ravel(),
        "membership": sweep.membership.ravel(),
    }
    return SweepTables(summary_table(sweep, scales), make_table(schemas.PARTITIONS, columns))
