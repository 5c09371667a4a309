"""How good partitions are: by the profiles themselves, and by shared GO terms."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from coexscale.gp.model import HyperparameterRanges, fit, leave_one_out
from coexscale.profiles import Profiles

ASPECTS = ("bp", "mf", "cc")
SCORES = ("homogeneity", "separation", "loocv", *(f"goto_{aspect}" for aspect in ASPECTS))


class Clusters:
    """The distinct clusters of many partitions, so that each is scored once."""

    def __init__(self, partitions: np.ndarray) -> None:
        count, size = partitions.shape
        self.per_partition = partitions.max(axis=1) + 1
        numbers = partitions + (np.cumsum(self.per_partition) - self.per_partition)[:, None]
        genes = np.tile(np.arange(size), count)
        members = sparse.csr_array((np.ones(len(genes), np.uint64), (numbers.ravel(), genes)))
        signatures = members @ np.random.default_rng(0).integers(2**63, size=size, dtype=np.uint64)
        _, distinct, self._which = np.unique(signatures, return_index=True, return_inverse=True)
        self.members = members[distinct].astype(float)
        self.sizes = self.members.sum(axis=1)

    def total(self, values: np.ndarray) -> np.ndarray:
        """Per partition, the sum of a value over its clusters."""
        owner = np.repeat(np.arange(len(self.per_partition)), self.per_partition)
        return np.bincount(owner, values[self._which])

    def mean(self, values: np.ndarray) -> np.ndarray:
        return self.total(values) / self.per_partition

    @property
    def ordered_pairs(self) -> np.ndarray:
        """Each cluster's number of ordered pairs of genes, but at least 1: a singleton scores 0."""
        return np.maximum(self.sizes * (self.sizes - 1), 1)


def score_partitions(
    partitions: np.ndarray,
    profiles: Profiles,
    ranges: HyperparameterRanges,
    annotations: Mapping[str, sparse.csr_array],
) -> dict[str, np.ndarray]:
    """Every score of each row. `annotations` maps a GO aspect to its gene × term matrix."""
    clusters = Clusters(partitions)
    scores = dict.fromkeys(SCORES, np.full(len(partitions), np.nan))
    scores["homogeneity"], scores["separation"] = cosine_scores(clusters, profiles.shapes())
    scores["loocv"] = loocv(clusters, profiles.z_scored(), ranges)
    for aspect in ASPECTS:
        if aspect in annotations:
            scores[f"goto_{aspect}"] = term_overlap(clusters, annotations[aspect])
    return scores


def cosine_scores(clusters: Clusters, shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Means over clusters of the mean cosine inside, and of the mean cosine to genes outside."""
    units = shapes / np.sqrt(shapes.shape[1] - 1)
    sums = clusters.members @ units
    inside = (sums**2).sum(axis=1) - clusters.members @ (units**2).sum(axis=1)
    outside = (sums * (units.sum(axis=0) - sums)).sum(axis=1)
    outside_pairs = clusters.sizes * (len(units) - clusters.sizes)
    return (
        clusters.mean(inside / clusters.ordered_pairs),
        clusters.mean(outside / np.where(outside_pairs > 0, outside_pairs, np.nan)),
    )


def loocv(clusters: Clusters, z_scores: Profiles, ranges: HyperparameterRanges) -> np.ndarray:
    """The mean over clusters of the leave-one-out log density under the cluster's curve."""
    counts = clusters.members @ z_scores.n_values
    means = clusters.members @ z_scores.sums / np.maximum(counts, 1)
    scatter = np.maximum(clusters.members @ z_scores.squares - counts * means**2, 0)
    pooled = Profiles(z_scores.times, counts, means, scatter)
    return clusters.mean(leave_one_out(pooled, fit(pooled, ranges)))


def term_overlap(clusters: Clusters, annotation: sparse.csr_array) -> np.ndarray:
    """GOTO: the mean number of terms that two genes of a cluster share, weighted by n_k/n."""
    genes_on_term = clusters.members @ annotation
    genes_on_term.data *= genes_on_term.data - 1
    shared = genes_on_term.sum(axis=1) / clusters.ordered_pairs
    return clusters.total(shared * clusters.sizes) / annotation.shape[0]
