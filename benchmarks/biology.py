"""How much known biology a partition holds. Only genes in some set count."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse, stats

from coexscale.evaluation.enrichment import upper_tail

_LEAST_OVERLAP, _ADDED_TERMS = 3, 5
_MATCHING_SCORE, _MATCHING_OVERLAP = 0.2, 4


def _overlaps(labels: np.ndarray, sets: sparse.csc_array) -> tuple[np.ndarray, np.ndarray]:
    """Clusters × sets, and the clusters' sizes."""
    known = np.flatnonzero(sets.sum(axis=1))
    clusters = np.unique(labels[known], return_inverse=True)[1]
    members = sparse.csr_array(
        (np.ones(len(clusters)), (clusters, known)), (clusters.max() + 1, len(labels))
    )
    return (members @ sets).toarray().astype(int), np.bincount(clusters)


def explained(labels: np.ndarray, sets: sparse.csc_array) -> float:
    """The mean share of a set's 0/1 variance that lies between clusters, beyond chance."""
    overlaps, sizes = _overlaps(labels, sets)
    genes, marked = sizes.sum(), overlaps.sum(axis=0)
    between = (overlaps**2 / sizes[:, None]).sum(axis=0) - marked**2 / genes
    chance = (len(sizes) - 1) / (genes - 1)
    return float(np.mean(between / (marked - marked**2 / genes) - chance) / (1 - chance))


def terms_found(labels: np.ndarray, sets: sparse.csc_array) -> int:
    """Sets whose best cluster passes, after Bonferroni over clusters and 5% FDR over sets."""
    overlaps, sizes = _overlaps(labels, sets)
    marked, best = overlaps.sum(axis=0), np.ones(sets.shape[1])
    cluster, term = np.nonzero(overlaps >= _LEAST_OVERLAP)
    tails = upper_tail(overlaps[cluster, term], sizes.sum(), marked[term], sizes[cluster])
    np.minimum.at(best, term, tails * len(sizes))
    return int((stats.false_discovery_control(best) <= 0.05).sum())


@dataclass(frozen=True)
class Judge:
    processes: sparse.csc_array
    pathways: sparse.csc_array

    def scores(self, partitions: Sequence[np.ndarray] | np.ndarray) -> np.ndarray:
        """GO explained, pathways explained and GO terms found plus 5, as means over partitions."""
        rows = [
            (
                explained(p, self.processes),
                explained(p, self.pathways),
                terms_found(p, self.processes),
            )
            for p in partitions
        ]
        return np.mean(rows, axis=0) + np.array([0, 0, _ADDED_TERMS])


def matched(groups: Sequence[np.ndarray], sets: sparse.csc_array) -> int:
    """Sets that some group matches with an F score of 0.2. A group is a mask over the genes."""
    members = sparse.csr_array(np.array(groups) * (sets.sum(axis=1) > 0) * 1.0)
    overlaps = (members @ sets).toarray()
    scores = 2 * overlaps / (members.sum(axis=1)[:, None] + sets.sum(axis=0))
    return int(((scores >= _MATCHING_SCORE) & (overlaps >= _MATCHING_OVERLAP)).any(axis=0).sum())
