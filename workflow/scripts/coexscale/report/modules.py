"""A run's clusters across conditions, read for display."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coexscale.network.layout import Drawing, draw_network
from coexscale.results.display import DisplayScale, DisplaySweep, display_sweep
from coexscale.results.networks import read_numbered
from coexscale.results.run import Run
from coexscale.results.tables import Columns, where


@dataclass(frozen=True)
class ModuleResults:
    run: Run

    @cached_property
    def sweep(self) -> DisplaySweep:
        return display_sweep(self.run.sweep_tables("modules"), "modules", "undirected")

    def drawing(self, seed: int) -> Drawing:
        edges = read_numbered(self.run.stored("modules/network"), self.run.selection.genes)
        conditions = self.run.selection.conditions().values()
        return draw_network(edges, np.hstack([c.profiles.filled() for c in conditions]), seed)

    def coherence(self, scale: DisplayScale) -> Columns:
        """`coherence`, `holds`, `observed` and `noise`, each as clusters × conditions."""
        table = self.run.columns(f"modules/{'' if scale.robust else 'other_'}coherence")
        rows, shape = where(table, markov_time=scale.markov_time), (len(self.run.conditions), -1)
        return {
            name: rows[name].reshape(shape).T
            for name in ("coherence", "holds", "observed", "noise")
        }
