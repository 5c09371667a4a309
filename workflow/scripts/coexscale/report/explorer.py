"""The chunks behind the cluster explorer: profiles, networks, sweeps and their clusterings.

Every array in them runs over all clustered genes. A gene that one condition does not cluster has
the label −1 in that condition.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from coexscale.network.layout import Drawing
from coexscale.report.modules import ModuleResults
from coexscale.report.packing import Chunks, rounded
from coexscale.report.terms import TermLists, read_enrichment
from coexscale.results.answer import Answer
from coexscale.results.condition import ConditionResults
from coexscale.results.display import DisplayScale, DisplaySweep
from coexscale.results.legend import measure_of
from coexscale.results.tables import Columns, positions, read_columns, where

# In genes × conditions × sweeps, at some 30 bytes each. Unselected clusterings take half of that.
_ROOM_FOR_UNSELECTED = 700_000


class Explorer:
    def __init__(self, answer: Answer, settings: Mapping[str, Any]) -> None:
        self._answer, self._settings = answer, settings
        self._run = run = answer.run
        size = len(run.selection.genes) * len(run.conditions) * len(run.sweeps)
        self.has_unselected = size <= _ROOM_FOR_UNSELECTED
        self.terms = TermLists(run)

    def condition(self, key: int, condition: ConditionResults) -> Chunks:
        chosen = condition.chosen
        measures = sorted({"ratios", *map(measure_of, self._run.distances)})
        values = {name: rounded(condition.chosen_values(name), 2) for name in measures}
        yield f"profiles/{key}", values | {"status": chosen.status}
        if not condition.has_clusters:
            return
        if self._settings["diagnostics"]:
            yield f"scores/{key}", condition.plotted_scores()
        for distance in self._run.distances:
            drawing = condition.drawing(distance, self._settings["seed"])
            yield f"network/{key}/{distance}", _network(drawing, chosen.is_clustered)
        enrichment = read_enrichment(condition.stored)
        for sweep in condition.sweeps:
            if not self.has_unselected:
                sweep = replace(sweep, scales=sweep.worth_printing())
            sweep_terms = where(enrichment, distance=sweep.distance, variant=sweep.variant)
            p_values, scales = self._p_values(condition, sweep), []
            for scale in sweep.scales:
                band = condition.band(sweep, scale)
                drawn = {
                    "x": band.times,
                    "mean": rounded(band.mean, 2),
                    "half": rounded(band.half, 2),
                }
                extra = {"band": drawn, "pValue": p_values.get(scale.markov_time)}
                scales.append(self._scale(sweep, scale, sweep_terms, chosen.is_clustered) | extra)
            yield (
                f"sweep/{key}/{sweep.distance}/{sweep.variant}",
                self._sweep(sweep, scales, condition.name),
            )

    def modules(self, modules: ModuleResults) -> Chunks:
        all_genes = np.ones(len(self._run.selection.genes), bool)
        drawing = modules.drawing(self._settings["seed"])
        yield "network/modules/response", _network(drawing, all_genes)
        enrichment, scales = read_enrichment(lambda name: self._run.stored(f"modules/{name}")), []
        for scale in modules.sweep.scales:
            coherence = modules.coherence(scale)
            extra = {
                name: rounded(coherence[name], 2) for name in ("coherence", "observed", "noise")
            }
            clustering = self._scale(modules.sweep, scale, enrichment, all_genes)
            scales.append(clustering | extra | {"holds": coherence["holds"]})
        yield "sweep/modules/response/undirected", self._sweep(modules.sweep, scales, None)

    def _sweep(self, sweep: DisplaySweep, scales: list[dict], condition: str | None) -> dict:
        """One sweep's chunk. The answer's clustering lists its genes as the first page does."""
        answer = self._answer
        first_sweep = (self._run.distances[0], "undirected")
        is_first = condition is None or (sweep.distance, sweep.variant) == first_sweep
        for scale in scales:
            is_answer = scale["recommended"] and answer.facts.get("is_recommended")
            if is_first and condition == answer.condition and is_answer:
                rows = positions(self._run.selection.genes, answer.ids)
                scale["ranked"] = [rows[cluster.leading] for cluster in answer.within()]
        return {"summary": sweep.summary, "reason": sweep.reason, "scales": scales}

    def _scale(
        self, sweep: DisplaySweep, scale: DisplayScale, enrichment: Columns, clustered: np.ndarray
    ) -> dict:
        def percent(shares: np.ndarray) -> np.ndarray:
            return _widened(np.nan_to_num(np.rint(100 * shares), nan=-1).astype(int), clustered, -1)

        return {
            **{name: getattr(scale, name) for name in ("name", "row", "robust", "recommended")},
            "count": len(scale.sizes),
            "order": sweep.places(scale).argsort(),
            "labels": _widened(scale.labels, clustered, -1),
            "confidence": percent(scale.confidence),
            "membership": percent(scale.membership),
            "terms": self.terms.of(
                where(enrichment, markov_time=scale.markov_time), len(scale.sizes)
            ),
        }

    def _p_values(self, condition: ConditionResults, sweep: DisplaySweep) -> dict[float, float]:
        if not self._settings["significance"]["rewirings"]:
            return {}
        table = read_columns(condition.stored(f"{sweep.distance}/{sweep.variant}/significance"))
        return dict(zip(table["markov_time"], table["p_value"], strict=True))


def _network(drawing: Drawing, clustered: np.ndarray) -> dict:
    places = _widened(drawing.places, clustered, complex(np.nan, np.nan))
    nearest = np.where(drawing.nearest < 0, -1, np.flatnonzero(clustered)[drawing.nearest])
    return {
        "x": rounded(places.real, 3),
        "y": rounded(places.imag, 3),
        "nearest": _widened(nearest, clustered, -1),
    }


def _widened(rows: np.ndarray, clustered: np.ndarray, blank: complex) -> np.ndarray:
    """The rows of the genes marked in `clustered`, with `blank` filled in for the other genes."""
    wide = np.full((len(clustered), *rows.shape[1:]), blank, rows.dtype)
    wide[clustered] = rows
    return wide
