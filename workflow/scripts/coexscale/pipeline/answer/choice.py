"""One clustering of a run's genes: the recommended one, or one with a number of clusters."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from coexscale.compiled.threads import single_blas_thread
from coexscale.errors import InputError
from coexscale.evaluation.reproducibility import with_reproducibility
from coexscale.pipeline.clusters.subjects import Subject
from coexscale.results.run_tables import RunTables
from coexscale.results.sweeps import Partition, SweepTables, recommendation
from coexscale.results.tables import positions
from coexscale.stability.scales import Sweep, nearest_to_count


@dataclass(frozen=True)
class Chooser:
    """Takes clusterings from the sweep across all conditions, or from one of a `condition`."""

    run: RunTables
    condition: str | None = None
    distance: str = "response"
    variant: str = "undirected"

    @cached_property
    def subject(self) -> Subject:
        run = self.run
        with single_blas_thread():
            if self.condition is None:
                return Subject.of_modules(run.selection.genes, run.model, run.settings)
            chosen = run.selection.condition(self.condition)
            return Subject.of_condition(chosen, run.model, self.distance, run.settings)

    @cached_property
    def sweep(self) -> Sweep:
        return self._tables.read()

    @cached_property
    def is_linked(self) -> np.ndarray:
        """Which of the chosen genes are in the network."""
        return positions(self.subject.genes, self.run.selection.genes) >= 0

    def choose(self, nearest: int | None = None, exactly: int | None = None) -> Partition:
        """The clustering with about or exactly this many clusters, or else the recommended one."""
        sweep, advice = self.sweep, recommendation(self._tables.summary)
        none = np.full(len(self.run.selection.genes), np.nan)
        advised = Partition(np.full(len(none), -1), none, none)
        for row in np.flatnonzero(self._tables.summary["recommended"]).tolist():
            advised = self._tables.partition(sweep, row)
        advised = self._with_facts(advised, code=advice["code"], reason=advice["reason"])
        if not len(sweep.times) or not (nearest or exactly):
            return advised
        if exactly:
            asked = advised if exactly == advice["clusters"] else self._search(exactly)
            return self._with_facts(asked, code="asked", instead_of=advised.facts)
        row = nearest_to_count(sweep.n_clusters, sweep.mean_vi, nearest or 1)
        if sweep.n_clusters[row] == advice["clusters"]:
            return advised
        return self._with_facts(Partition.of(sweep, row), code="nearest", instead_of=advised.facts)

    def _search(self, count: int) -> Partition:
        # Most answers need no search, and its compiled kernels are slow to import.
        from coexscale.pipeline.clusters.search import search_settings, variant_walk
        from coexscale.stability.exact_count import with_count

        subject, settings, is_clustered = self.subject, self.run.settings, self.sweep.labels[0] >= 0
        flat = int((is_clustered & ~self.is_linked).any())  # such genes form the last cluster
        if not flat < count <= len(subject.genes) + flat:
            raise InputError(
                f"{count:,} clusters cannot be made from these {is_clustered.sum():,} genes. "
                f"Ask for {flat + 1} to {len(subject.genes) + flat:,}."
            )
        folder = self.run.folder_of(self.condition) + f"/{self.distance}" * bool(self.condition)
        make_walk, edges = variant_walk(self.run, folder, self.variant, subject.genes)
        search = search_settings(settings, self.distance)
        found = with_count(
            make_walk(*edges), self.sweep.among(self.is_linked), count - flat, search
        )
        found = subject.numbered(found, settings["cluster_order"])
        if np.isnan(found.membership).all():
            wanted, seed = np.ones(1, bool), settings["seed"]
            found = with_reproducibility(found, subject.estimates, subject.to_points, wanted, seed)
        return Partition.of(found.with_others(self.is_linked, is_clustered), 0)

    def _with_facts(self, partition: Partition, **facts: Any) -> Partition:
        facts |= {"condition": self.condition, "swept": self.sweep.times.tolist()}
        facts["least_reproducibility"] = self.run.settings["scales"]["min_reproducibility"]
        facts["clusters"] = len(partition.sizes)
        if facts["clusters"]:
            kappa = partition.reproducibility
            facts["markov_time"] = float(partition.markov_time)
            facts["reproducibility"] = None if np.isnan(kappa) else float(kappa)
            facts["is_recommended"] = partition.is_recommended
        return replace(partition, facts=facts)

    @cached_property
    def _tables(self) -> SweepTables:
        key = (self.distance, self.variant) if self.condition else ()
        return self.run.sweep_in(self.run.folder_of(self.condition), *key)
