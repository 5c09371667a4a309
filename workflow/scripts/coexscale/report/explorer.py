"""The chunks behind the cluster explorer: profiles, networks, sweeps and their scales."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from coexscale.network.layout import Drawing
from coexscale.report.packing import rounded
from coexscale.report.terms import TermLists
from coexscale.results.condition import ConditionResults
from coexscale.results.display import DisplayScale, DisplaySweep
from coexscale.results.modules import ModuleResults
from coexscale.results.run import Run
from coexscale.results.tables import Columns, Table, distinct, read_columns, where

Chunks = Iterator[tuple[str, Any]]

# In genes × conditions × sweeps. Each costs the page some 30 bytes, half of it for finer scales.
_ROOM_FOR_FINER_SCALES = 700_000


class Explorer:
    def __init__(self, run: Run, settings: Mapping[str, Any]) -> None:
        self._run, self._settings = run, settings
        self.genes = run.columns("genes/selected")["gene"]
        size = len(self.genes) * len(run.conditions) * len(run.sweeps)
        self.has_finer_scales = size <= _ROOM_FOR_FINER_SCALES
        self.has_terms = bool(
            set(distinct(run.stored("inputs/gene_terms"), "gene")) & set(self.genes)
        )
        self.terms = TermLists()

    def condition(self, key: int, condition: ConditionResults) -> Chunks:
        values = condition.values
        flat = np.flatnonzero(~condition.expression.profiles.varying())
        yield f"profiles/{key}", {"flat": flat} | {k: rounded(v, 2) for k, v in values.items()}
        yield f"scores/{key}", condition.plotted_scores()
        for distance in self._run.distances:
            drawing = condition.drawing(distance, self._settings["seed"])
            yield f"network/{key}/{distance}", _network(drawing)
        enrichment = _enrichment(condition.stored)
        for sweep in condition.sweeps:
            if not self.has_finer_scales:
                sweep = replace(sweep, scales=sweep.worth_printing())
            own = where(enrichment, distance=sweep.distance, variant=sweep.variant)
            p_values, scales = self._p_values(condition, sweep), []
            for scale in sweep.scales:
                band = condition.band(sweep, scale)
                drawn = {
                    "x": band.times,
                    "mean": rounded(band.mean, 2),
                    "half": rounded(band.half, 2),
                }
                extra = {"band": drawn, "pValue": p_values.get(scale.markov_time)}
                scales.append(self._scale(sweep, scale, own) | extra)
            name = f"sweep/{key}/{sweep.distance}/{sweep.variant}"
            yield name, {"summary": sweep.summary, "scales": scales}

    def modules(self, modules: ModuleResults) -> Chunks:
        yield "network/modules/response", _network(modules.drawing(self._settings["seed"]))
        enrichment, scales = _enrichment(lambda name: self._run.stored(f"modules/{name}")), []
        for scale in modules.sweep.scales:
            shared = modules.coherence(scale)
            extra = {"coherence": rounded(shared["coherence"], 2), "holds": shared["holds"]}
            scales.append(self._scale(modules.sweep, scale, enrichment) | extra)
        yield (
            "sweep/modules/response/undirected",
            {"summary": modules.sweep.summary, "scales": scales},
        )

    def _scale(self, sweep: DisplaySweep, scale: DisplayScale, enrichment: Columns) -> dict:
        return {
            **{name: getattr(scale, name) for name in ("name", "row", "robust", "recommended")},
            "count": len(scale.sizes),
            "order": sweep.places(scale).argsort(),
            "labels": scale.labels,
            "percent": np.rint(100 * scale.confidence).astype(int),
            "terms": self.terms.of(scale, enrichment),
        }

    def _p_values(self, condition: ConditionResults, sweep: DisplaySweep) -> dict[float, float]:
        if not self._settings["significance"]["rewirings"]:
            return {}
        table = read_columns(condition.stored(f"{sweep.distance}/{sweep.variant}/significance"))
        return dict(zip(table["markov_time"], table["p_value"], strict=True))


def _network(drawing: Drawing) -> dict:
    x, y = rounded(drawing.places.real, 3), rounded(drawing.places.imag, 3)
    return {"x": x, "y": y, "nearest": drawing.nearest}


def _enrichment(stored: Callable[[str], Table]) -> Columns:
    """Of the selected scales and of the others on display."""
    selected, others = (read_columns(stored(name)) for name in ("enrichment", "other_enrichment"))
    return {name: np.r_[selected[name], others[name]] for name in selected}
