"""The chunks behind the cluster explorer: profiles, networks, sweeps and their clusterings.

Every array in them runs over all clustered genes. A gene that one condition does not cluster has
the label −1 in that condition.
"""

import numpy as np

from coexscale.network.layout import Drawing, draw_network
from coexscale.profiles import interpolated
from coexscale.report.packing import Chunks, rounded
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
    def __init__(self, answer: Answer) -> None:
        self._answer, self._run = answer, answer.run
        size = len(self._run.selection.genes) * len(self._run.conditions) * len(self._run.sweeps)
        self.has_unselected = size <= _ROOM_FOR_UNSELECTED
        self.terms = TermLists(self._run)

    def profiles(self, chosen: Condition) -> dict:
        """Genes × times by measure. A gene that is not measured here has none."""
        measures = {"ratios": chosen.profiles}
        if self._run.distances != ["response"]:
            measures["z_scores"] = chosen.profiles.z_scored()
        values = {n: rounded(interpolated(p.times, p.observed()), 2) for n, p in measures.items()}
        return values | {"status": chosen.status}

    def condition(self, key: int, condition: ConditionResults) -> Chunks:
        if self._run.settings["diagnostics"]:
            yield f"scores/{key}", condition.plotted_scores()
        enrichment = read_enrichment(self._run, condition.folder)
        for sweep in condition.sweeps:
            if sweep.variant == "undirected":
                network = _network(condition.drawing(sweep), condition.chosen.is_clustered)
                yield f"network/{key}/{sweep.distance}", network
            terms = where(enrichment, distance=sweep.distance, variant=sweep.variant)
            p_values, scales = self._p_values(condition, sweep), []
            for partition in sweep.displayed if self.has_unselected else sweep.worth_printing:
                band = condition.band(sweep, partition)
                drawn = {
                    "x": band.times,
                    "mean": rounded(band.mean, 2),
                    "half": rounded(band.half, 2),
                }
                extra = {"band": drawn, "pValue": p_values.get(partition.markov_time)}
                scales.append(self._scale(sweep, partition, terms) | extra)
            yield f"sweep/{key}/{sweep.distance}/{sweep.variant}", _sweep(sweep, scales)

    def modules(self) -> Chunks:
        run, answer, scales = self._run, self._answer, []
        genes, sweep = run.selection.genes, run.sweep_in("modules")
        edges = read_numbered(run.stored("modules/network"), genes)
        values = np.hstack([c.profiles.filled() for c in run.selection.conditions().values()])
        drawing = draw_network(edges, values, run.settings["seed"])
        yield "network/modules/response", _network(drawing, np.ones(len(genes), bool))
        enrichment = read_enrichment(run, "modules")
        for partition in sweep.displayed:
            table = run.columns(f"modules/{'' if partition.is_selected else 'other_'}coherence")
            rows = where(table, markov_time=partition.markov_time)
            grids = {
                name: column.reshape(len(run.conditions), -1).T for name, column in rows.items()
            }
            extra = {name: rounded(grids[name], 2) for name in ("coherence", "observed", "noise")}
            if partition.is_recommended and answer.facts.get("is_recommended"):
                # The answer's clustering lists its genes as the first page does.
                extra["ranked"] = [positions(genes, answer.ids[c.leading]) for c in answer.within()]
            scales.append(
                self._scale(sweep, partition, enrichment) | extra | {"holds": grids["holds"]}
            )
        yield "sweep/modules/response/undirected", _sweep(sweep, scales)

    def _scale(self, sweep: SweepTables, partition: Partition, enrichment: Columns) -> dict:
        count, terms = len(partition.sizes), where(enrichment, markov_time=partition.markov_time)
        return {
            "name": partition.name,
            "row": partition.row,
            "robust": partition.is_selected,
            "recommended": partition.is_recommended,
            "count": count,
            "order": sweep.places(partition).argsort(),
            "labels": partition.labels,
            "confidence": _percent(partition.confidence),
            "membership": _percent(partition.membership),
            "terms": self.terms.of(terms, count),
        }

    def _p_values(self, condition: ConditionResults, sweep: SweepTables) -> dict[float, float]:
        if not self._run.settings["significance"]["rewirings"]:
            return {}
        table = self._run.columns(
            f"{condition.folder}/{sweep.distance}/{sweep.variant}/significance"
        )
        return dict(zip(table["markov_time"], table["p_value"], strict=True))


def _sweep(sweep: SweepTables, scales: list[dict]) -> dict:
    return {
        "summary": sweep.summary,
        "reason": reason(recommendation(sweep.summary)),
        "scales": scales,
    }


def _percent(shares: np.ndarray) -> np.ndarray:
    return np.nan_to_num(np.rint(100 * shares), nan=-1).astype(int)


def _network(drawing: Drawing, clustered: np.ndarray) -> dict:
    places = np.full(len(clustered), complex(np.nan, np.nan))
    nearest = np.full((len(clustered), drawing.nearest.shape[1]), -1)
    places[clustered] = drawing.places
    nearest[clustered] = np.where(
        drawing.nearest < 0, -1, np.flatnonzero(clustered)[drawing.nearest]
    )
    return {"x": rounded(places.real, 3), "y": rounded(places.imag, 3), "nearest": nearest}
