"""The answer's genes: which lead their cluster, and the table with a row for each."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from coexscale.across.cascade import Responses
from coexscale.profiles import cluster_means
from coexscale.results import schemas
from coexscale.results.courses import FittedCourse, courses_of, z_scores
from coexscale.results.gene_tests import overall_test, read_tests
from coexscale.results.run_tables import RunTables
from coexscale.results.sweeps import Partition
from coexscale.results.tables import arrow_schema, positions, where

_SMALLEST_Q = 1e-300


@dataclass(frozen=True)
class ClusteredGenes:
    """The genes in a cluster, sorted by id. `leading` lists their rows, leading genes first."""

    ids: np.ndarray
    symbols: np.ndarray
    labels: np.ndarray
    membership: np.ndarray
    leading: np.ndarray
    means: np.ndarray  # in each cell of the model
    courses: list[FittedCourse]

    @classmethod
    def of(cls, run: RunTables, condition: str | None, partition: Partition) -> "ClusteredGenes":
        ids, clustered = run.selection.genes[partition.labels >= 0], partition.clustered()
        labels, membership = clustered.labels, clustered.membership
        leading = _leading_first(run, condition, ids, membership)
        fitted = run.model.cell_means(ids), courses_of(run, condition, ids)
        return cls(ids, run.symbols(ids), labels, membership, leading, *fitted)

    def leading_in(self, members: np.ndarray) -> np.ndarray:
        return self.leading[members[self.leading]]

    def typical_first(self) -> np.ndarray:
        """Order the rows by cluster, membership, and nearness to the cluster's mean profile."""
        if not len(self.ids):
            return np.zeros(0, int)
        scores = np.nan_to_num(np.hstack(z_scores(self.courses)))
        distances = np.linalg.norm(scores - cluster_means(scores, self.labels)[self.labels], axis=1)
        return np.lexsort((distances, -np.nan_to_num(self.membership), self.labels))


def _leading_first(
    run: RunTables, condition: str | None, ids: np.ndarray, membership: np.ndarray
) -> np.ndarray:
    """Order the genes by change × −log10 q × membership, or without tests by the change alone."""
    model = run.model
    wanted = (model.comparisons.deciding_test, condition)
    test = next((t for t in read_tests(run) if (t.name, t.condition) == wanted), overall_test(run))
    rows, means = positions(model.genes, ids), model.cell_means(ids)
    courses = (
        Responses.of(model.responses[name], means)
        for name in ([condition] if condition else model.responses)
    )
    ranges = [
        np.fmax.reduce(changes, axis=1) - np.fmin.reduce(changes, axis=1) for _, changes in courses
    ]
    scores = (
        test.log2_change[rows] * -np.log10(np.maximum(test.q_value[rows], _SMALLEST_Q)) * membership
    )
    return np.lexsort(
        (-np.nan_to_num(np.fmax.reduce(ranges)).round(9), -np.nan_to_num(scores).round(9))
    )


def gene_table(
    run: RunTables, condition: str | None, clustered: ClusteredGenes, subclusters: np.ndarray
) -> pa.Table:
    """Every usable gene: by cluster and how typical it is, then those in none by q-value.

    `place` is a gene's row of the heat map, in which each subcluster stays together.
    """
    ids, q_values = run.model.genes, overall_test(run).q_value
    rows, typical = positions(ids, clustered.ids), clustered.typical_first()

    def widened(values: np.ndarray, blank: object) -> np.ndarray:
        column = np.full(len(ids), blank, values.dtype)
        column[rows] = values
        return column

    by_lead = clustered.leading[np.argsort(clustered.labels[clustered.leading], kind="stable")]
    lead = by_lead.argsort() - np.searchsorted(clustered.labels[by_lead], clustered.labels) + 1.0
    keys = [
        (label, not name, len(name), name)
        for label, name in zip(clustered.labels, subclusters, strict=True)
    ]
    place = np.argsort(sorted(typical, key=keys.__getitem__))
    clusters = widened(clustered.labels.astype(int) + 1, 0)
    courses = courses_of(run, condition, ids)
    table = {
        "gene": ids,
        "symbol": run.symbols(ids),
        "cluster": clusters,
        "membership": widened(clustered.membership, np.nan),
        "q_value": q_values,
    }
    headings = np.array([f"{c.condition}_{time:.8g}{c.unit}" for c in courses for time in c.times])
    profiles = np.hstack([course.profiles for course in courses]).round(3) + 0.0  # not −0
    table |= dict(zip(headings.tolist(), profiles.T, strict=True))
    table["reason"] = np.where(clusters == 0, _reasons(run, condition, len(rows) > 0), "")
    table |= {"subcluster": widened(subclusters, ""), "lead": widened(lead, np.nan)}
    if (marks := np.hstack([course.below_limit for course in courses])).any():
        table["below_limit"] = np.array(["; ".join(headings[row]) for row in marks], object)
    table["place"] = widened(place, -1)
    by_q = np.argsort(q_values, kind="stable")
    order = np.r_[rows[typical], by_q[clusters[by_q] == 0]]
    arrays = {name: pa.array(column[order]) for name, column in table.items()}
    arrays["lead"] = pa.array(table["lead"][order], from_pandas=True).cast(pa.int32())
    return pa.table(arrays, metadata=arrow_schema(schemas.GENES).metadata)


def _reasons(run: RunTables, condition: str | None, has_clusters: bool) -> np.ndarray:
    left_out = run.columns("genes/left_out")
    reasons = dict(zip(left_out["gene"], left_out["reason"], strict=True))
    if condition and has_clusters:
        statuses = where(run.columns("genes/status"), condition=condition)
        reasons |= dict(zip(statuses["gene"], statuses["status"], strict=True))
    return np.array(
        [reasons.get(gene, "no scale is recommended") for gene in run.model.genes], object
    )
