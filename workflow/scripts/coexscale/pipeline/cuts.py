"""One clustering of a run's genes: the recommended one, or one with a number of clusters."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coexscale.compiled.threads import single_blas_thread
from coexscale.errors import InputError
from coexscale.evaluation.reproducibility import with_reproducibility
from coexscale.pipeline.subjects import Subject
from coexscale.pipeline.sweeping import quick_settings, sweep_settings, variant_walks
from coexscale.results.run import Run
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import positions
from coexscale.settings import Settings
from coexscale.stability.exact_count import with_count
from coexscale.stability.scales import Sweep, nearest_to_count


@dataclass(frozen=True)
class Cut:
    """One clustering, taken from a sweep or searched for between its rows.

    `scale` has one row over the chosen genes, or none. `facts` says which one it is, and why.
    """

    scale: Sweep
    facts: dict[str, Any]


@dataclass(frozen=True)
class Cutter:
    """Takes clusterings from the sweep of `condition`, or from that across all conditions."""

    run: Run
    settings: Settings
    condition: str | None
    distance: str = "response"
    variant: str = "undirected"

    @classmethod
    def of(cls, run: Run, settings: Settings, condition: str | None = None) -> "Cutter":
        """Use the sweep across conditions, unless a condition is named or there is only one."""
        if not condition and len(run.conditions) > 1:
            return cls(run, settings, None)
        return cls(
            run, settings, run.condition(condition or run.conditions[0]).name, run.distances[0]
        )

    @cached_property
    def subject(self) -> Subject:
        run = self.run
        with single_blas_thread():
            if self.condition is None:
                return Subject.of_modules(run.selection.genes, run.model, self.settings)
            chosen = run.selection.condition(self.condition)
            return Subject.of_condition(chosen, run.model, self.distance, self.settings)

    @cached_property
    def sweep(self) -> Sweep:
        return self._tables.read()

    @cached_property
    def is_linked(self) -> np.ndarray:
        """Which of the chosen genes are in the network."""
        return positions(self.subject.genes, self.run.selection.genes) >= 0

    def recommended(self) -> Cut:
        summary = self._tables.scales()
        rows = np.flatnonzero(summary["recommended"])
        code = max(summary["reason_code"], default="too_few_genes") or "stored"
        return self._cut(self.sweep[rows], code, reason=max(summary["reason"], default=""))

    def nearest(self, count: int) -> Cut:
        sweep, recommended = self.sweep, self.recommended()
        if not len(sweep.times):
            return recommended
        row = nearest_to_count(sweep.n_clusters, sweep.mean_vi, count)
        if sweep.n_clusters[row] in recommended.scale.n_clusters:
            return recommended
        return self._cut(sweep[np.array([row])], "nearest", instead_of=recommended.facts)

    def exactly(self, count: int) -> Cut:
        sweep, recommended = self.sweep, self.recommended()
        if not len(sweep.times):
            return recommended
        scale = recommended.scale if count in recommended.scale.n_clusters else self._search(count)
        return self._cut(scale, "asked", instead_of=recommended.facts)

    def _search(self, count: int) -> Sweep:
        subject, settings, is_clustered = self.subject, self.settings, self.sweep.labels[0] >= 0
        flat = int((is_clustered & ~self.is_linked).any())  # such genes form the last cluster
        if not flat < count <= len(subject.genes) + flat:
            raise InputError(
                f"{count:,} clusters cannot be made from these {is_clustered.sum():,} genes. "
                f"Ask for {flat + 1} to {len(subject.genes) + flat:,}."
            )
        folder = self._folder if self.condition is None else self._folder.rpartition("/")[0]
        directions = (
            None if self.variant == "undirected" else self.run.stored(f"{folder}/directions")
        )
        ((make_walk, edges),) = variant_walks(
            subject.genes,
            self.run.stored(f"{folder}/network"),
            directions,
            settings | {"variants": [self.variant]},
        )
        effort = (quick_settings if self.distance == "response" else sweep_settings)(settings)
        scale = with_count(
            make_walk(*edges), self.sweep.among(self.is_linked), count - flat, effort
        )
        scale = subject.numbered(scale, settings["cluster_order"])
        if np.isnan(scale.membership).all():
            wanted, seed = np.ones(1, bool), settings["seed"]
            scale = with_reproducibility(scale, subject.estimates, subject.to_points, wanted, seed)
        return scale.with_others(self.is_linked, is_clustered)

    def _cut(self, scale: Sweep, code: str, **facts: Any) -> Cut:
        facts |= {"code": code, "condition": self.condition, "swept": self.sweep.times.tolist()}
        facts["least_reproducibility"] = self.settings["scales"]["min_reproducibility"]
        if not len(scale.times):
            return Cut(Sweep.empty(len(self.run.selection.genes)), facts | {"clusters": 0})
        reproducibility, summary = scale.reproducibility[0], self._tables.scales()
        same = (self.sweep.times == scale.times[0]) & (self.sweep.labels == scale.labels).all(
            axis=1
        )
        return Cut(
            scale,
            facts
            | {
                "clusters": int(scale.n_clusters[0]),
                "markov_time": float(scale.times[0]),
                "reproducibility": None if np.isnan(reproducibility) else float(reproducibility),
                "is_recommended": bool(summary["recommended"][same].any()),
            },
        )

    @property
    def _folder(self) -> str:
        if self.condition is None:
            return "modules"
        return (
            f"conditions/{self.run.condition(self.condition).folder}/{self.distance}/{self.variant}"
        )

    @cached_property
    def _tables(self) -> SweepTables:
        return self.run.sweep_tables(self._folder)
