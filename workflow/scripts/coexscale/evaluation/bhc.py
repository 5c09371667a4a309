"""Bayesian hierarchical clustering (Heller and Ghahramani 2005) on the shared GP model.

With w = log d + log p(D|T) for a subtree, merging n genes has the log odds
log α + log Γ(n) + evidence − w_i − w_j. Candidates hold a cheap upper bound until they might be
the best. They then get a closer one, and only if they still might be is their evidence maximised.
"""

import math
from dataclasses import dataclass

import numpy as np

from coexscale.compiled.threads import single_blas_thread, slices
from coexscale.gp.estimates import EvidenceEstimator, ceilings
from coexscale.gp.model import HyperparameterRanges, fit, fit_within, joined
from coexscale.gp.pairs import GRID_SLACK_NATS, evidence_block
from coexscale.profiles import Profiles
from coexscale.stability.information import by_size

_ROUGH, _ESTIMATED, _EXACT = range(3)
_ESTIMATES_AT_ONCE = 96
_FIRST_FITS, _MOST_FITS = 4, 16  # at once: they double while a row's best is in doubt


@dataclass(frozen=True)
class Tree:
    """Leaves are 0 to n − 1, and merge k makes node n + k."""

    left: np.ndarray
    right: np.ndarray
    log_odds: np.ndarray

    def best_partition(self) -> np.ndarray:
        """From the root down, a node whose log odds are at least 0 is a cluster."""
        size = len(self.left) + 1
        cluster = list(range(2 * size - 1))
        merges = zip(self.left.tolist(), self.right.tolist(), self.log_odds.tolist(), strict=True)
        for node, (left, right, log_odds) in reversed(list(enumerate(merges, size))):
            if log_odds >= 0 or cluster[node] != node:
                cluster[left] = cluster[right] = cluster[node]
        return by_size(np.array(cluster[:size]))

    def cuts(self, most: int) -> np.ndarray:
        """The cuts into 2 to `most` clusters, in that order."""
        size = len(self.left) + 1
        node_of, cuts = np.arange(size), []
        for merge, (left, right) in enumerate(zip(self.left, self.right, strict=True)):
            if size - merge <= most:
                cuts.append(np.unique(node_of, return_inverse=True)[1])
            node_of[(node_of == left) | (node_of == right)] = size + merge
        return np.array(cuts[::-1])


def grow_tree(
    profiles: Profiles, ranges: HyperparameterRanges, concentration: float = 0.001
) -> Tree:
    size = len(profiles)
    node_in = np.arange(size)
    left, right, log_odds = np.empty(size - 1, int), np.empty(size - 1, int), np.empty(size - 1)
    with single_blas_thread():
        forest = _Forest(profiles.z_scored(), ranges, math.log(concentration))
        for merge in range(size - 1):
            kept, absorbed = forest.best_pair()
            left[merge], right[merge] = sorted((node_in[kept], node_in[absorbed]))
            log_odds[merge] = forest.merge(kept, absorbed)
            node_in[kept] = size + merge
    return Tree(left, right, log_odds)


class _Forest:
    """The current subtrees, one per slot. A pair is filed in the row of its younger member."""

    def __init__(self, profiles: Profiles, ranges: HyperparameterRanges, log_alpha: float) -> None:
        size = len(profiles)
        self._pools = profiles[np.arange(size)]
        self._bounds = ranges.bounds(profiles.times)
        self._variances = np.square(ranges.noise, dtype=float)
        self._log_prior = log_alpha + np.array([0, *map(math.lgamma, range(1, size + 1))])
        self._genes = np.ones(size, int)
        self._weight = log_alpha + fit(profiles, ranges).evidence
        self._odds = np.full((size, size), -np.inf)
        self._stage = np.full((size, size), _ESTIMATED, np.uint8)
        self._estimator = EvidenceEstimator(profiles.times, profiles.n_values, ranges)
        for rows in slices(size, 256):
            block = evidence_block(profiles, rows, ranges) + GRID_SLACK_NATS
            for slot, evidence in enumerate(block, rows.start):
                self._odds[slot, :slot] = self._log_odds(slot, np.arange(slot), evidence[:slot])
        self._row_bound = self._odds.max(axis=1)

    def best_pair(self) -> tuple[int, int]:
        while True:
            slot = int(self._row_bound.argmax())
            row = self._odds[slot]
            partner = int(row.argmax())
            if row[partner] == self._row_bound[slot]:
                if self._stage[slot, partner] == _EXACT:
                    return slot, partner
                self._refine(slot, self._stage[slot, partner])
            self._row_bound[slot] = row.max()

    def merge(self, kept: int, absorbed: int) -> float:
        log_odds, pools = self._odds[kept, absorbed], self._pools
        both = joined(pools[kept : kept + 1], pools[absorbed : absorbed + 1])
        pools.n_values[kept], pools.means[kept] = both.n_values[0], both.means[0]
        pools.scatter[kept] = both.scatter[0]
        self._weight[kept] += self._weight[absorbed] + np.logaddexp(0, log_odds)
        self._genes[kept] += self._genes[absorbed]
        self._genes[absorbed] = 0
        for slot in kept, absorbed:
            self._odds[slot] = self._odds[:, slot] = -np.inf
        self._stage[kept] = _ROUGH
        others = np.flatnonzero(self._genes)
        others = others[others != kept]
        evidence = ceilings(
            pools.n_values, pools.means, pools.scatter, kept, others, self._variances
        )
        self._odds[kept, others] = self._log_odds(kept, others, evidence)
        self._row_bound[[kept, absorbed]] = self._odds[kept].max(), -np.inf
        return log_odds

    def _refine(self, slot: int, stage: int) -> None:
        """Take the row's most promising candidates of one stage to the next."""
        row, stages = self._odds[slot], self._stage[slot]
        exact = row[stages == _EXACT]
        to_beat = exact.max(initial=-np.finfo(float).max)
        (rivals,) = ((stages == stage) & (row >= to_beat)).nonzero()
        fits = min(max(len(exact), _FIRST_FITS), _MOST_FITS)
        most = _ESTIMATES_AT_ONCE if stage == _ROUGH else fits
        if len(rivals) > most:
            rivals = rivals[row[rivals].argpartition(-most)[-most:]]
        groups = joined(self._pools[slot : slot + 1], self._pools[rivals])
        if stage == _ROUGH:
            closer = self._log_odds(slot, rivals, self._estimator.estimate(groups))
            row[rivals] = np.minimum(row[rivals], closer)
        else:
            row[rivals] = self._log_odds(slot, rivals, fit_within(groups, self._bounds).evidence)
        stages[rivals] = stage + 1

    def _log_odds(self, slot: int, others: np.ndarray, evidence: np.ndarray) -> np.ndarray:
        prior = self._log_prior[self._genes[slot] + self._genes[others]]
        return prior + evidence - self._weight[slot] - self._weight[others]
