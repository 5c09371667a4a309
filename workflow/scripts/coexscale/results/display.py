"""The clusterings of a sweep that are displayed: the selected ones, and a few more."""

from dataclasses import dataclass

import numpy as np

from coexscale.results.legend import reworded, scale_name
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import Columns
from coexscale.stability.scales import Sweep, nearest_to_count

_OFFERED_COUNTS = (5, 20, 80)
_SMALLEST_MEAN_SIZE = 4
_DISTINCT_RATIO = 1.5


@dataclass(frozen=True)
class DisplayScale:
    """One clustering. `row` is its place in the sweep, and labels count from 0."""

    name: str
    row: int
    markov_time: float
    robust: bool
    recommended: bool
    labels: np.ndarray
    confidence: np.ndarray
    membership: np.ndarray

    @property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.labels)


@dataclass(frozen=True)
class DisplaySweep:
    """The displayed clusterings, coarsest first. It has none only if nothing is clustered."""

    distance: str
    variant: str
    summary: Columns
    scales: list[DisplayScale]

    @property
    def reason(self) -> str:
        """Why one clustering is recommended, or why none is."""
        return reworded(max(self.summary["reason"], default=""))

    @property
    def preferred(self) -> DisplayScale:
        return next((scale for scale in self.scales if scale.recommended), self.scales[0])

    def places(self, wanted: DisplayScale) -> np.ndarray:
        """Each cluster's place in an order that keeps together those that merge when coarser."""
        height = np.zeros(len(wanted.labels))
        for scale in self.scales:
            pull = np.bincount(scale.labels, height) / scale.sizes
            places = pull.argsort(kind="stable").argsort()
            if scale is wanted:
                break
            height = places[scale.labels]
        return places

    def worth_printing(self) -> list[DisplayScale]:
        return [scale for scale in self.scales if scale.robust] or self.scales[:1]


def display_sweep(tables: SweepTables, distance: str, variant: str) -> DisplaySweep:
    """Read a sweep for display, keeping only the genes that it clusters."""
    summary, sweep = tables.scales(), tables.read()
    sweep = sweep.among((sweep.labels[:1] >= 0).sum(axis=0) > 0)
    scales = [
        DisplayScale(
            scale_name(distance, variant, summary["n_clusters"][row]),
            row,
            sweep.times[row],
            bool(summary["selected"][row]),
            bool(summary["recommended"][row]),
            sweep.labels[row].copy(),  # a view would keep the whole sweep in memory
            sweep.confidence[row].copy(),
            sweep.membership[row].copy(),
        )
        for row in displayed_rows(summary, sweep.labels.shape[1])
    ]
    return DisplaySweep(distance, variant, summary, scales)


def displayed_rows(summary: Columns, genes: int) -> list[int]:
    """The selected rows, and rows near 5, 20 and 80 clusters where no selected one is near."""
    counts, rows = summary["n_clusters"], np.flatnonzero(summary["selected"]).tolist()
    for wanted in _OFFERED_COUNTS if len(counts) else ():
        row = nearest_to_count(counts, summary["mean_vi"], wanted)
        is_new = (abs(np.log(counts[rows] / counts[row])) > np.log(_DISTINCT_RATIO)).all()
        if not rows or (is_new and 1 < counts[row] <= genes / _SMALLEST_MEAN_SIZE):
            rows.append(row)
    return sorted(rows, key=lambda row: counts[row])


def displayed_scales(tables: SweepTables) -> tuple[Sweep, np.ndarray]:
    """The displayed clusterings, coarsest first, and which of them are selected."""
    summary, sweep = tables.scales(), tables.read()
    rows = np.array(displayed_rows(summary, (sweep.labels[:1] >= 0).sum()), int)
    return sweep[rows], summary["selected"][rows]
