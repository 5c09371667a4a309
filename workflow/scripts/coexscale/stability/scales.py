"""The result of a sweep, and the choice of its robust scales."""

from dataclasses import dataclass, fields, replace

import numpy as np

LEVEL_TOLERANCE, _FILLER_TOLERANCE = 0.05, 0.1
SMALLEST_MEAN_SIZE = 4  # finer partitions are mostly pairs and singletons
_FILLER_MEAN_SIZE, _FILLER_SPACING = 16, 2
_PER_GENE = ("labels", "confidence", "membership")


@dataclass(frozen=True)
class Sweep:
    """One row per Markov time. Clusters are numbered from 0 by falling size, and −1 is none.

    `membership` and `reproducibility` are NaN until replicates have given them.
    """

    times: np.ndarray
    labels: np.ndarray
    stability: np.ndarray
    mean_vi: np.ndarray
    confidence: np.ndarray
    membership: np.ndarray
    reproducibility: np.ndarray

    @classmethod
    def of(
        cls,
        times: np.ndarray,
        labels: np.ndarray,
        stability: np.ndarray,
        mean_vi: np.ndarray,
        confidence: np.ndarray,
    ) -> "Sweep":
        unknown = np.broadcast_to(np.nan, labels.shape), np.full(len(times), np.nan)
        return cls(times, labels, stability, mean_vi, confidence, *unknown)

    @classmethod
    def empty(cls, genes: int = 0) -> "Sweep":
        none = np.zeros(0)
        return cls.of(none, np.zeros((0, genes), int), none, none, np.zeros((0, genes)))

    @property
    def n_clusters(self) -> np.ndarray:
        return self.labels.max(axis=1, initial=0) + 1

    def __getitem__(self, rows: np.ndarray) -> "Sweep":
        return Sweep(*(getattr(self, field.name)[rows] for field in fields(self)))

    def among(self, genes: np.ndarray) -> "Sweep":
        """The sweep of only the genes in this mask."""
        if not len(self.times):
            return Sweep.empty(int(genes.sum()))
        return replace(self, **{name: getattr(self, name)[:, genes] for name in _PER_GENE})

    def with_others(self, linked: np.ndarray, clustered: np.ndarray) -> "Sweep":
        """Add the genes outside the network. Those that are clustered form one last cluster."""
        shape = (len(self.times), len(linked))
        labels = np.where(clustered, self.n_clusters[:, None], -1).astype(np.int32)
        confidence, membership = np.where(clustered, np.ones(shape), np.nan), np.full(shape, np.nan)
        for name, wider in zip(_PER_GENE, (labels, confidence, membership), strict=True):
            wider[:, linked] = getattr(self, name)
        return replace(self, labels=labels, confidence=confidence, membership=membership)


def with_flat_cluster(labels: np.ndarray, varying: np.ndarray) -> np.ndarray:
    """The labels of the `varying` genes, with all other genes as one last cluster."""
    everyone = np.full(len(varying), labels.max(initial=-1) + 1, np.int32)
    everyone[varying] = labels
    return everyone


@dataclass(frozen=True)
class ScaleRule:
    min_plateau: float = 0.1
    max_variation: float = 0.25
    max_scales: int = 8
    min_reproducibility: float = 0.5


@dataclass(frozen=True)
class Scales:
    """Per Markov time. `plateau` is in decades; `robustness` is that times restart agreement."""

    selected: np.ndarray
    recommended: np.ndarray
    plateau: np.ndarray
    robustness: np.ndarray
    reason_code: str = ""  # for the recommendation, or for there being none


def choose_scales(sweep: Sweep, rule: ScaleRule) -> Scales:
    """Select the most robust plateaus in turn, each at its time of lowest variation.

    Long and level plateaus come first. Lesser ones fill gaps, where no similar count is selected.
    The first with more than two clusters is marked as recommended, which `recommend` may overrule.
    """
    counts, size = sweep.n_clusters, sweep.labels.shape[1]

    level, sloping = (
        plateaus(counts, tolerance) for tolerance in (LEVEL_TOLERANCE, _FILLER_TOLERANCE)
    )
    is_filler = span_decades(sweep, level) < 2 * rule.min_plateau
    spans = [sloping[k] if is_filler[k] else level[k] for k in range(len(counts))]
    plateau = span_decades(sweep, spans)
    robustness = plateau * _agreement(sweep)
    most = np.where(is_filler, size / _FILLER_MEAN_SIZE, max(size / SMALLEST_MEAN_SIZE, 2))
    eligible = (plateau >= rule.min_plateau) & (sweep.mean_vi <= rule.max_variation)
    eligible &= (counts > 1) & (counts < size) & (counts <= most)
    eligible[:1] = eligible[-1:] = False
    taken: list[int] = []
    off_centre = [abs(span.start + span.stop - 1 - 2 * index) for index, span in enumerate(spans)]
    for index in np.lexsort((off_centre, -robustness.round(9), is_filler)).tolist():
        if eligible[index] and len(taken) < rule.max_scales:
            taken.append(index)
            eligible[spans[index]] = False
            spacing = np.maximum(counts / counts[index], counts[index] / counts)
            eligible[(spacing == 1) | is_filler & (spacing < _FILLER_SPACING)] = False
    rows, recommended = np.arange(len(counts)), sorted(taken, key=lambda k: counts[k] <= 2)[:1]
    return Scales(np.isin(rows, taken), np.isin(rows, recommended), plateau, robustness)


def nearest_to_count(n_clusters: np.ndarray, mean_vi: np.ndarray, wanted: int) -> int:
    """The row whose cluster count is nearest to `wanted`; of equals, the one of least variation."""
    return int(np.lexsort((mean_vi, abs(n_clusters - wanted)))[0])


def steadiest_per_count(n_clusters: np.ndarray, mean_vi: np.ndarray) -> np.ndarray:
    """For each cluster count in rising order, the row of least variation."""
    order = np.lexsort((mean_vi, n_clusters))
    return order[np.unique(n_clusters[order], return_index=True)[1]]


def plateaus(counts: np.ndarray, tolerance: float) -> list[slice]:
    """For each time, the times around it whose counts are within `tolerance` of its count."""
    spans = []
    for index, count in enumerate(counts):
        breaks = np.flatnonzero(abs(counts - count) > tolerance * count)
        before, after = breaks[breaks < index], breaks[breaks > index]
        spans.append(slice(before.max(initial=-1) + 1, after.min(initial=len(counts))))
    return spans


def span_decades(sweep: Sweep, spans: list[slice]) -> np.ndarray:
    return np.array([np.ptp(np.log10(sweep.times[span])) for span in spans]).round(9)


def _agreement(sweep: Sweep) -> np.ndarray:
    """How well each row's restarts agree: 1 if they are identical, and 0 if unrelated.

    The raw variation would favour few clusters.
    """
    size = sweep.labels.shape[1]
    shares = [np.bincount(labels) / size for labels in sweep.labels]
    entropy = np.array([-(share * np.log(share)).sum() for share in shares])
    return np.maximum(1 - sweep.mean_vi * np.log(max(size, 1)) / np.maximum(2 * entropy, 1e-12), 0)
