"""The chunks behind the cluster explorer: profiles, networks, sweeps and their clusterings.

Every array in them runs over all clustered genes. A gene that one condition does not cluster has
the label −1 in that condition.
"""

import numpy as np

from coexscale.network.layout import Drawing, draw_network
from coexscale.profiles import interpolated
from coexscale.report.packing import Chunks, fields, rounded
from coexscale.report.terms import TermLists, read_enrichment
from coexscale.results.answer import Answer
from coexscale.results.condition import ConditionResults
from coexscale.results.expression import Condition
from coexscale.results.networks import read_numbered
from coexscale.results.sweeps import Partition, SweepTables, recommendation
from coexscale.results.tables import Columns, positions, where
from coexscale.text.reasons import reason

# In genes × conditions × sweeps, at some 30 bytes each. Unselected clusterings take half of that.
_ROOM_FOR_UNSELECTED = 700_000


class Explorer:
    def __init__(self, answer: Answer, chunks: Chunks) -> None:
        self._answer, self._run, self._chunks = answer, answer.run, chunks
        size = len(self._run.selection.genes) * len(self._run.conditions) * len(self._run.sweeps)
        self.has_unselected = size <= _ROOM_FOR_UNSELECTED
        self.terms = TermLists(self._run)

    def add_profiles(self, key: int, chosen: Condition) -> None:
        """Genes × times by measure. A gene that is not measured here has none."""
        measures = {"ratios": chosen.profiles}
        if self._run.distances != ["response"]:
            measures["z_scores"] = chosen.profiles.z_scored()
        values = {n: rounded(interpolated(p.times, p.observed()), 2) for n, p in measures.items()}
        self._chunks.add(f"profiles/{key}", values | {"status": chosen.status})

    def add_condition(self, key: int, condition: ConditionResults) -> None:
        if self._run.settings["diagnostics"]:
            self._chunks.add(f"scores/{key}", condition.plotted_scores())
        enrichment = read_enrichment(self._run, condition.folder)
        for sweep in condition.sweeps:
            if sweep.variant == "undirected":
                network = _network(condition.drawing(sweep), condition.chosen.is_clustered)
                self._chunks.add(f"network/{key}/{sweep.distance}", network)
            name, scales, p_values = f"{sweep.distance}/{sweep.variant}", [], {}
            terms = where(enrichment, distance=sweep.distance, variant=sweep.variant)
            if self._run.settings["significance"]["rewirings"]:
                table = self._run.columns(f"{condition.folder}/{name}/significance")
                p_values = dict(zip(table["markov_time"], table["p_value"], strict=True))
            for partition in sweep.displayed if self.has_unselected else sweep.worth_printing:
                times, mean, half = condition.band(sweep, partition)
                band = {"x": times, "mean": rounded(mean, 2), "half": rounded(half, 2)}
                extra = {"band": band, "pValue": p_values.get(partition.markov_time)}
                scales.append(self._scale(sweep, partition, terms) | extra)
            self._add_sweep(f"sweep/{key}/{name}", sweep, scales)

    def add_modules(self) -> None:
        run, answer, scales = self._run, self._answer, []
        genes, sweep = run.selection.genes, run.sweep_in("modules")
        edges = read_numbered(run.stored("modules/network"), genes)
        values = np.hstack([c.profiles.filled() for c in run.selection.conditions().values()])
        drawing = draw_network(edges, values, run.settings["seed"])
        self._chunks.add("network/modules", _network(drawing, np.ones(len(genes), bool)))
        enrichment = read_enrichment(run, "modules")
        for partition in sweep.displayed:
            scales.append(scale := self._scale(sweep, partition, enrichment))
            table = run.columns(f"modules/{'' if partition.is_selected else 'other_'}coherence")
            rows = where(table, markov_time=partition.markov_time)
            for name in ("coherence", "observed", "noise", "holds"):
                scale[name] = rounded(rows[name].reshape(len(run.conditions), -1).T * 1.0, 2)
            if partition.is_recommended and answer.facts.get("is_recommended"):
                # The answer's clustering lists its genes as the first page does.
                scale["ranked"] = [positions(genes, answer.ids[c.leading]) for c in answer.within()]
        self._add_sweep("sweep/modules", sweep, scales)

    def _scale(self, sweep: SweepTables, partition: Partition, enrichment: Columns) -> dict:
        count, terms = len(partition.sizes), where(enrichment, markov_time=partition.markov_time)
        return fields(partition, "name", "row", "labels") | {
            "robust": partition.is_selected,
            "recommended": partition.is_recommended,
            "count": count,
            "order": sweep.places(partition).argsort(),
            "confidence": _percent(partition.confidence),
            "membership": _percent(partition.membership),
            "terms": self.terms.of(terms, count),
        }

    def _add_sweep(self, name: str, sweep: SweepTables, scales: list[dict]) -> None:
        why = reason(recommendation(sweep.summary))
        self._chunks.add(name, {"summary": sweep.summary, "reason": why, "scales": scales})


def _percent(shares: np.ndarray) -> np.ndarray:
    return np.nan_to_num(np.rint(100 * shares), nan=-1).astype(int)


def _network(drawing: Drawing, clustered: np.ndarray) -> dict:
    places = np.full(len(clustered), complex(np.nan, np.nan))
    nearest = np.full((len(clustered), drawing.nearest.shape[1]), -1)
    places[clustered] = drawing.places
    nearest[clustered] = np.r_[np.flatnonzero(clustered), -1][drawing.nearest]  # −1 stays −1
    return {"x": rounded(places.real, 3), "y": rounded(places.imag, 3), "nearest": nearest}
