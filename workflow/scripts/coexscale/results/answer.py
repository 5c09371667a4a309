"""A run's answer as it is stored. `pipeline/answer.py` decides it, and all else only formats it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from coexscale.results.courses import Course, courses_of, profile_start
from coexscale.results.legend import scale_reason
from coexscale.results.schemas import CLUSTER_COLUMNS
from coexscale.results.tables import Columns, Table, read_columns, read_frame, where

if TYPE_CHECKING:
    import pandas as pd

    from coexscale.results.run import Run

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
    leading: np.ndarray  # the same, with the leading gene first
    terms: Columns  # best first, and each thing said once
    curves: dict[str, np.ndarray]  # per condition: lower quartile, mean and upper quartile × times


class Answer:
    """The clusters that a run gives as its answer.

    Attributes
    ----------
    genes : DataFrame
        A row per usable gene, as in genes.tsv.
    clusters : DataFrame
        A row per cluster and subcluster, as in clusters.tsv.
    enrichment : DataFrame
        The enriched terms of each of those. Terms that say the same thing come once.

    Examples
    --------
    >>> list(run.answer.clusters)[:4]
    ['cluster', 'parent', 'pattern', 'genes']
    >>> int(run.answer.genes["cluster"].max())
    12
    """

    def __init__(self, run: "Run", tables: Mapping[str, Table]) -> None:
        self.run, self._tables = run, tables

    @cached_property
    def genes(self) -> "pd.DataFrame":
        return read_frame(self._tables["genes"]).drop(columns="place").astype({"lead": "Int64"})

    @cached_property
    def clusters(self) -> "pd.DataFrame":
        return read_frame(self._tables["clusters"])[CLUSTER_COLUMNS]

    @cached_property
    def enrichment(self) -> "pd.DataFrame":
        terms = read_frame(self._tables["enrichment"]).query("folded_under == ''")
        return terms.drop(columns="folded_under").reset_index(drop=True)

    # What follows serves the other rooms, and is not public.

    def columns(self, name: str) -> Columns:
        return read_columns(self._tables[name])

    @cached_property
    def facts(self) -> dict[str, Any]:
        """Which scale of which sweep this is, and the `code` of why."""
        scale = self.columns("scale")
        return json.loads(scale["facts"][0]) | {"code": scale["code"][0]}

    @property
    def condition(self) -> str | None:
        return self.facts["condition"]

    @property
    def noun(self) -> str:
        return "cluster"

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
