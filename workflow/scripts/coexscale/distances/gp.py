"""d = 1/(1 + e^L), where L is the log odds that two profiles share one curve."""

import numpy as np

from coexscale.compiled.threads import ordered_map, slices
from coexscale.distances.base import Distance
from coexscale.gp.model import HyperparameterRanges, fit
from coexscale.gp.pairs import GRID_SLACK_NATS, evidence_block, pair_evidence
from coexscale.profiles import Profiles

_LARGEST_ODDS = 700  # e^L stays finite


class GaussianProcessDistance(Distance):
    """Blocks come from a grid and err on the long side; `refined` gives the continuous value."""

    def __init__(self, profiles: Profiles, ranges: HyperparameterRanges) -> None:
        self.name, self.size = "gp", len(profiles)
        self._profiles = profiles.z_scored()
        self._ranges = ranges
        self._alone = fit(self._profiles, ranges).evidence

    def block(self, rows: slice) -> np.ndarray:
        together = evidence_block(self._profiles, rows, self._ranges)
        return _distance(together - np.add.outer(self._alone[rows], self._alone[: rows.stop]))

    def refined(self, first: np.ndarray, second: np.ndarray, threads: int = 1) -> np.ndarray:
        def fit_part(part: slice) -> np.ndarray:
            return pair_evidence(self._profiles, first[part], second[part], self._ranges)

        together = np.concatenate([*ordered_map(fit_part, slices(len(first), 2000), threads)])
        return _distance(together - self._alone[first] - self._alone[second])

    @staticmethod
    def shortest_possible(distances: np.ndarray) -> np.ndarray:
        """How far refinement could lower distances from the grid."""
        return distances / (distances + (1 - distances) * np.exp(GRID_SLACK_NATS))


def _distance(log_odds: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(np.minimum(log_odds, _LARGEST_ODDS)))
