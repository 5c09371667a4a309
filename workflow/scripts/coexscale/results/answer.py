"""A run's answer as it is stored. `pipeline/answer.py` decides it, and all else only formats it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from coexscale.results.courses import Course, courses_of, profile_start
from coexscale.results.legend import scale_reason
from coexscale.results.run_tables import RunTables
from coexscale.results.schemas import CLUSTER_COLUMNS
from coexscale.results.tables import Columns, Table, read_columns, read_frame, where

if TYPE_CHECKING:
    import pandas as pd

TABLES = ("genes", "clusters", "curves", "enrichment", "scale")


@dataclass(frozen=True)
class Cluster:
    """A cluster or subcluster. Its genes are rows of the answer's `ids`."""

    name: str
    parent: str
    pattern: str
    reproducibility: float
    is_doubtful: bool
    membership: float
    rows: np.ndarray  # as in the heat map
    leading: np.ndarray  # the same rows, with the leading gene first
    terms: Columns  # best first, without those folded under a better one
    curves: dict[str, np.ndarray]  # per condition: lower quartile, mean and upper quartile × times


class Answer:
    """The clusters that a run gives as its answer, which `Run.answer` returns.

    Attributes
    ----------
    genes : DataFrame
        A row for each usable gene, as in genes.tsv: its cluster, membership, q-value and profile.
    clusters : DataFrame
        A row for each cluster and subcluster, as in clusters.tsv: its pattern, size,
        reproducibility, leading genes and top term.
    enrichment : DataFrame
        A row for each enriched term of each cluster and subcluster. Of several terms with nearly
        the same genes, only the best is listed.

    Examples
    --------
    >>> genes = run.answer.genes
    >>> first_cluster = genes[genes["cluster"] == 1].sort_values("lead")
    >>> first_cluster["lead"].head(3).tolist()
    [1, 2, 3]
    """

    def __init__(self, run: RunTables, tables: Mapping[str, Table]) -> None:
        self.run, self._tables = run, tables

    @cached_property
    def genes(self) -> "pd.DataFrame":
        """Every usable gene, as in genes.tsv.

        Returns
        -------
        DataFrame
            A row for each gene. A gene in no cluster has the `cluster` 0 and a `reason`.

        Examples
        --------
        >>> list(run.answer.genes)[:5]
        ['gene', 'symbol', 'cluster', 'membership', 'q_value']
        """
        return read_frame(self._tables["genes"]).drop(columns="place").astype({"lead": "Int64"})

    @cached_property
    def clusters(self) -> "pd.DataFrame":
        """Every cluster and subcluster, as in clusters.tsv.

        Returns
        -------
        DataFrame
            A row for each. A subcluster names its cluster in `parent`.

        Examples
        --------
        >>> list(run.answer.clusters)[:5]
        ['cluster', 'parent', 'pattern', 'genes', 'reproducibility']
        """
        return read_frame(self._tables["clusters"])[CLUSTER_COLUMNS]

    @cached_property
    def enrichment(self) -> "pd.DataFrame":
        """The enriched terms of every cluster and subcluster.

        Returns
        -------
        DataFrame
            A row for each cluster and term. It is empty if the run had no GO terms or gene sets.

        Examples
        --------
        >>> list(run.answer.enrichment)[:3]
        ['cluster', 'term', 'name']
        """
        terms = read_frame(self._tables["enrichment"]).query("folded_under == ''")
        return terms.drop(columns="folded_under").reset_index(drop=True)

    # What follows serves the rest of the library, and is not public.

    def columns(self, name: str) -> Columns:
        return read_columns(self._tables[name])

    @cached_property
    def facts(self) -> dict[str, Any]:
        """Which clustering of which sweep this is, and the `code` of why."""
        scale = self.columns("scale")
        return json.loads(scale["facts"][0]) | {"code": scale["code"][0]}

    @property
    def condition(self) -> str | None:
        return self.facts["condition"]

    @property
    def reason(self) -> str:
        return scale_reason(self.facts)

    @cached_property
    def start(self) -> str:
        return profile_start(self.run, self.condition)

    @property
    def profile_meaning(self) -> str:
        return f"log2 change from {self.start}" if self.start else "log2 ratio"

    @cached_property
    def clustered(self) -> Columns:
        """The rows of the genes that are in a cluster."""
        genes = self.columns("genes")
        return {name: column[genes["cluster"] > 0] for name, column in genes.items()}

    @property
    def ids(self) -> np.ndarray:
        return self.clustered["gene"]

    @property
    def symbols(self) -> np.ndarray:
        return self.clustered["symbol"]

    @cached_property
    def courses(self) -> list[Course]:
        return courses_of(self.run, self.condition, self.ids)

    def within(self, parent: str = "") -> list[Cluster]:
        """The clusters, or the subclusters of one."""
        return [cluster for cluster in self._all_clusters if cluster.parent == parent]

    @cached_property
    def _all_clusters(self) -> list[Cluster]:
        table, curves, genes = self.columns("clusters"), self.columns("curves"), self.clustered
        terms, clusters = where(self.columns("enrichment"), folded_under=""), []
        for row, (name, parent) in enumerate(zip(table["cluster"], table["parent"], strict=True)):
            rows = np.flatnonzero(
                genes["subcluster"] == name if parent else genes["cluster"] == int(name)
            )
            points = where(curves, cluster=name)
            figures = np.array([points[key] for key in ("low", "mean", "high")])
            clusters.append(
                Cluster(
                    name,
                    parent,
                    table["pattern"][row],
                    table["reproducibility"][row],
                    bool(table["doubtful"][row]),
                    table["membership"][row],
                    rows=rows[genes["place"][rows].argsort()],
                    leading=rows[genes["lead"][rows].argsort()],
                    terms=where(terms, cluster=name),
                    curves={
                        c: figures[:, points["condition"] == c] for c in set(points["condition"])
                    },
                )
            )
        return clusters
