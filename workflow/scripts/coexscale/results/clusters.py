"""Selected scales in the forms that people take away."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import read_columns
from coexscale.stability.scales import Sweep


@dataclass(frozen=True)
class Scale:
    """One partition under its column name. Clusters count from 1."""

    name: str
    markov_time: float
    clusters: np.ndarray
    confidence: np.ndarray


def scale_name(distance: str, variant: str, n_clusters: int) -> str:
    return f"{distance}{'' if variant == 'undirected' else '_' + variant}_k{n_clusters}"


def named_scales(sweeps: Mapping[tuple[str, str], Sweep]) -> list[Scale]:
    """Every row of sweeps keyed by distance and variant."""
    return [
        Scale(scale_name(*key, labels.max() + 1), time, labels + 1, confidence)
        for key, sweep in sweeps.items()
        for time, labels, confidence in zip(
            sweep.times, sweep.labels, sweep.confidence, strict=True
        )
    ]


def wide_rows(genes: np.ndarray, scales: list[Scale]) -> list[tuple]:
    columns = (scale.clusters.tolist() for scale in scales)
    return [("gene", *(scale.name for scale in scales)), *zip(genes, *columns, strict=True)]


def tidy_rows(genes: np.ndarray, scales: list[Scale]) -> list[tuple]:
    rows = (
        (gene, scale.name, scale.markov_time, cluster, confidence)
        for scale in scales
        for gene, cluster, confidence in zip(
            genes, scale.clusters.tolist(), scale.confidence.tolist(), strict=True
        )
    )
    return [("gene", "scale", "markov_time", "cluster", "confidence"), *rows]


def gmt_rows(genes: np.ndarray, scales: list[Scale]) -> list[tuple]:
    return [
        (f"{s.name}_cluster{k}", f"Markov time {s.markov_time:.4g}", *genes[s.clusters == k])
        for s in scales
        for k in range(1, s.clusters.max() + 1)
    ]


def scale_rows(sweeps: Mapping[tuple[str, str], SweepTables]) -> list[tuple]:
    """What each column of clusters.tsv is. The first sweep with a robust scale recommends."""
    figures = ("markov_time", "n_clusters", "stability", "mean_vi", "plateau", "robustness")
    rows: list[tuple] = [("scale", "distance", "variant", *figures, "recommended")]
    is_open = True
    for key, sweep in sweeps.items():
        table = read_columns(sweep.summary)
        for k in np.flatnonzero(table["selected"])[::-1]:
            name, recommended = scale_name(*key, table["n_clusters"][k]), table["recommended"][k]
            rows.append((name, *key, *(table[c][k] for c in figures), is_open and recommended))
        is_open = is_open and not table["recommended"].any()
    return rows
