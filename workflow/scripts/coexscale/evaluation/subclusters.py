"""Small groups inside a cluster that would come back in a repeat."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coexscale.evaluation.reproducibility import Halves, cluster_agreement

MOST_CLUSTERS = 300
_FEWEST_GENES, _MOST_OF_PARENT, _MOST_TAKEN = 15, 0.5, 0.25
_WIDER = 1.25  # a candidate's neighbours are at least this many times its size
_NEARBY = 0.7  # the share of the least reproducibility that it needs among them


class Subclusters(NamedTuple):
    labels: np.ndarray  # per gene, from 0, or −1 for none
    reproducibility: np.ndarray


def find_subclusters(
    parents: np.ndarray, finer: np.ndarray, halves: Halves, least_reproducibility: float
) -> Subclusters:
    """Take reproducible clusters of the `finer` partitions as subclusters, smallest first.

    `finer` runs from fine to coarse, and each candidate keeps only the genes inside its parent.
    Pieces of one uniform group agree by chance as far as they fill it, so a candidate must also be
    reproducible among its parent's genes, and among its neighbours.
    """
    candidates, parent_sizes = [], np.bincount(parents)
    for level, labels in enumerate(finer):
        landed, count = halves.landed(labels), labels.max() + 1
        overall = cluster_agreement(landed, count)
        for cluster in np.flatnonzero(overall >= least_reproducibility):
            genes = np.flatnonzero(labels == cluster)
            parent = np.bincount(parents[genes]).argmax()
            if len(genes) > _MOST_OF_PARENT * parent_sizes[parent]:
                continue
            pools = parents == parent, _neighbours(genes, [*finer[level + 1 :], parents])
            within, nearby = (
                cluster_agreement(landed[:, :, pool], count)[cluster] for pool in pools
            )
            if within >= least_reproducibility and nearby >= _NEARBY * least_reproducibility:
                candidates.append((genes[parents[genes] == parent], overall[cluster]))
    subclusters, kappas = np.full(len(parents), -1), list[float]()
    for genes, kappa in sorted(candidates, key=lambda pair: (len(pair[0]), -pair[1], pair[0][0])):
        free = genes[subclusters[genes] < 0]
        if len(genes) >= _FEWEST_GENES and len(free) > (1 - _MOST_TAKEN) * len(genes):
            subclusters[free] = len(kappas)
            kappas.append(kappa)
    return Subclusters(subclusters, np.array(kappas))


def _neighbours(genes: np.ndarray, coarser: Sequence[np.ndarray]) -> np.ndarray:
    """A mask of the first clearly larger cluster that takes in most of these genes."""
    for labels in coarser:
        pool = labels == np.bincount(labels[genes]).argmax()
        if pool.sum() >= _WIDER * len(genes):
            break
    return pool
