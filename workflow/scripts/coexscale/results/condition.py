"""One condition of a run, read for display."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coexscale.inputs.formats.times import UNIT_MINUTES
from coexscale.network.layout import Drawing, draw_network
from coexscale.profiles import interpolated
from coexscale.results.display import DisplayScale, DisplaySweep, display_sweep
from coexscale.results.expression import Condition
from coexscale.results.legend import measure_of, reworded
from coexscale.results.networks import read_numbered
from coexscale.results.run_tables import RunTables
from coexscale.results.scores import read_baseline_curves, read_curve
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import Columns, Table, read_columns, where

_NORMAL_95 = 1.96


@dataclass(frozen=True)
class Band:
    """Per cluster, a curve and the half-width that holds 95% of its genes' values."""

    times: np.ndarray
    mean: np.ndarray
    half: np.ndarray


@dataclass(frozen=True)
class ConditionResults:
    name: str
    time_unit: str
    folder: str
    run: RunTables

    def stored(self, name: str) -> Table:
        return self.run.stored(f"conditions/{self.folder}/{name}")

    def sweep_tables(self, distance: str, variant: str) -> SweepTables:
        return self.run.sweep_tables(f"conditions/{self.folder}/{distance}/{variant}")

    def drawing(self, distance: str, seed: int) -> Drawing:
        edges = read_numbered(self.stored(f"{distance}/network"), self.expression.genes)
        return draw_network(edges, self.values[measure_of(distance)], seed)

    @cached_property
    def chosen(self) -> Condition:
        """The genes that the study clusters anywhere, with their profiles in this condition."""
        return self.run.selection.condition(self.name)

    @cached_property
    def expression(self) -> Condition:
        """The genes that are clustered in this condition, which `values` and `sweeps` cover."""
        return self.chosen.clustered()

    @cached_property
    def signal(self) -> dict[str, Any]:
        """The condition's row of genes/signal.parquet, with its message worded for display."""
        row = where(self.run.columns("genes/signal"), condition=self.name)
        signal = {name: column.item() for name, column in row.items()}
        return signal | {"message": reworded(signal["message"])}

    @cached_property
    def unit(self) -> str:
        """The unit of time as the user typed it. The tables are in `time_unit`."""
        row = where(self.run.columns("inputs/conditions"), condition=self.name)
        return row.get("typed_unit", row["time_unit"])[0]

    @property
    def times(self) -> np.ndarray:
        """The profiles' times in `unit`."""
        return self.expression.profiles.times / UNIT_MINUTES.get(self.unit, 1)

    @cached_property
    def values(self) -> dict[str, np.ndarray]:
        """Genes × times by measure, with replicates averaged and gaps interpolated."""
        profiles = self.expression.profiles
        return {"ratios": profiles.filled(), "z_scores": profiles.z_scored().filled()}

    def chosen_values(self, measure: str) -> np.ndarray:
        """Genes × times for all of `chosen`. A gene that is not measured here has NaN."""
        profiles = self.chosen.profiles
        measured = profiles.z_scored() if measure == "z_scores" else profiles
        return interpolated(measured.times, measured.observed())

    @cached_property
    def sweeps(self) -> list[DisplaySweep]:
        return [display_sweep(self.sweep_tables(*key), *key) for key in self.run.sweeps]

    @property
    def has_clusters(self) -> bool:
        return bool(self.sweeps[0].scales)

    @property
    def preferred(self) -> DisplaySweep:
        """The first sweep that recommends a clustering, as in scales.tsv."""
        return next((s for s in self.sweeps if s.summary["recommended"].any()), self.sweeps[0])

    def band(self, sweep: DisplaySweep, scale: DisplayScale) -> Band:
        rows = where(self._curves[sweep.distance, sweep.variant], markov_time=scale.markov_time)
        shape = (len(scale.sizes), -1)
        half = _NORMAL_95 * np.hypot(rows["sd"], rows["noise_sd"])
        times = rows["time"].reshape(shape)[0] / UNIT_MINUTES.get(self.unit, 1)
        return Band(times, rows["mean"].reshape(shape), half.reshape(shape))

    def scores(self) -> dict[str, Columns]:
        """Each method's scores over the cluster count."""
        curves = {}
        for distance, variant in self.run.sweeps:
            tables = (self.stored(f"{distance}/{variant}/{name}") for name in ("sweep", "scores"))
            method = f"{distance}_{variant}".removesuffix("_undirected")
            curves[method] = read_curve(*tables)
        return curves | dict(sorted(read_baseline_curves(self.stored("baselines")).items()))

    def plotted_scores(self) -> dict[str, Columns]:
        """Each method's scores for two or more clusters."""
        return {
            method: {name: column[curve["n_clusters"] > 1] for name, column in curve.items()}
            for method, curve in self.scores().items()
        }

    @cached_property
    def _curves(self) -> dict[tuple[str, str], Columns]:
        table = read_columns(self.stored("curves"))
        return {(d, v): where(table, distance=d, variant=v) for d, v in self.run.sweeps}
