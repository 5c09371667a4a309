"""What a sweep clusters: the genes' responses in one condition, or in all together."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from coexscale.across.cascade import Responses, is_cycle, places_in_time
from coexscale.across.modules import module_map
from coexscale.distances.catalogue import point_map
from coexscale.genes.contrasts import Contrast
from coexscale.genes.means import CellMeans
from coexscale.profiles import Profiles
from coexscale.results.expression import Condition
from coexscale.results.means import Model
from coexscale.settings import Settings
from coexscale.stability.scales import Sweep


@dataclass(frozen=True)
class Subject:
    """The genes of a network. `to_points` places their cell means as the network did."""

    genes: np.ndarray
    estimates: CellMeans
    to_points: Callable[[np.ndarray], np.ndarray]
    contrasts: dict[str, Contrast]  # each condition's response, at all of its times

    @classmethod
    def of_modules(cls, genes: np.ndarray, model: Model, settings: Settings) -> "Subject":
        estimates, comparisons = model.as_repeated(genes), model.comparisons
        weights = settings["modules"]["size_weight"], settings["response"]["amplitude"]
        to_points = module_map(estimates, list(model.responses.values()), *weights)
        return cls(
            genes, estimates, to_points, {n: comparisons.response(n) for n in model.responses}
        )

    @classmethod
    def of_condition(
        cls, condition: Condition, model: Model, distance: str, settings: Settings
    ) -> "Subject":
        linked, response = condition.linked(), model.responses[condition.name]
        place = point_map(distance, linked.profiles, settings.get(distance, {}))

        def to_points(means: np.ndarray) -> np.ndarray:
            return place(Profiles.from_means(response.times, response.change(means)))

        contrasts = {condition.name: model.comparisons.response(condition.name)}
        return cls(linked.genes, model.as_repeated(linked.genes), to_points, contrasts)

    @cached_property
    def responses(self) -> list[Responses]:
        return [
            Responses.of(contrast, self.estimates.means) for contrast in self.contrasts.values()
        ]

    @cached_property
    def is_cycle(self) -> bool:
        """Whether the responses cycle. Those with a true 0, as against a control, never do."""
        has_zero = any(c.starts_at_zero or c.is_zero.any() for c in self.contrasts.values())
        return not has_zero and is_cycle(self.responses)

    def places(self, labels: np.ndarray, order: str) -> np.ndarray:
        """Each cluster's place under `cluster_order`."""
        if order == "time":
            return places_in_time(self.responses, labels, self.is_cycle)
        return np.argsort(-np.bincount(labels[labels >= 0]), kind="stable").argsort()

    def numbered(self, sweep: Sweep, order: str) -> Sweep:
        """The sweep with its clusters numbered as `cluster_order` says."""
        if order == "size":  # a sweep is numbered by size already
            return sweep
        labels = [self.places(row, order)[row] for row in sweep.labels]
        return replace(sweep, labels=np.array(labels, np.int32))
