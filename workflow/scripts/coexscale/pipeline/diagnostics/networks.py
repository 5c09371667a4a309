"""The stage that describes every network, and how alike they are."""

from collections.abc import Iterator, Mapping
from itertools import combinations, product

import numpy as np

from coexscale.across import overlap
from coexscale.compiled.threads import single_blas_thread
from coexscale.distances.catalogue import point_map
from coexscale.distances.euclidean import SquaredEuclidean
from coexscale.files import PathLike
from coexscale.network.diagnostics import (
    EXACT_GENES,
    Entropies,
    correlations,
    describe_network,
    full_matrix,
    rank_correlations,
    sampled_matrix,
)
from coexscale.network.weights import weights_from
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.distances import read_distances
from coexscale.results.expression import Condition
from coexscale.results.networks import read_network
from coexscale.results.tables import Table, from_parts
from coexscale.settings import Settings

_FEWEST_TO_RANK = 3
_NO_NETWORK: tuple[dict, dict] = (
    dict.fromkeys(list(schemas.NETWORK_DIAGNOSTICS)[2:], np.nan) | {"edges": 0, "max_degree": 0},
    {name: np.zeros(0) for name in list(schemas.GENE_DIAGNOSTICS)[3:]},
)


def diagnose_networks(job: Job) -> Outputs:
    conditions, genes = job.selection.conditions(), job.selection.genes
    diagnostics = _Diagnostics(genes, job.settings)
    with single_blas_thread():
        for distance, name in product(job.distances, conditions):
            folder = f"{job.folder_of(name)}/{distance}"
            matrix = job.if_declared(f"{folder}/distances.parquet")  # `response` is computed again
            diagnostics.add(conditions[name], distance, matrix, job.stored(f"{folder}/network"))
        pairs = [*diagnostics.pairs()]
    splits = diagnostics.splits(job.annotation(genes).gene_sets())
    return {
        "networks.parquet": from_parts(schemas.NETWORK_DIAGNOSTICS, diagnostics.networks),
        "genes.parquet": from_parts(schemas.GENE_DIAGNOSTICS, diagnostics.genes),
        "pairs.parquet": from_parts(schemas.NETWORK_PAIRS, pairs),
        "dendrogram.parquet": from_parts(schemas.DENDROGRAM, diagnostics.dendrograms()),
        "gene_sets.parquet": from_parts(schemas.GENE_SET_SPLIT, splits),
    }


class _Diagnostics:
    """Takes one network at a time, and keeps only what comparing them needs."""

    def __init__(self, genes: np.ndarray, settings: Settings) -> None:
        self._settings = settings
        self.networks: list[dict] = []
        self.genes: list[dict] = []
        self._size = len(genes)
        self._pairs = overlap.sample_pairs(len(genes), settings["seed"])
        self._weights: list[np.ndarray] = []
        self._edge_codes: list[np.ndarray] = []
        self._varying: list[np.ndarray] = []

    def add(
        self, condition: Condition, distance: str, matrix: PathLike | None, network: Table
    ) -> None:
        name = condition.name
        varying, genes = condition.is_linked, condition.linked().genes
        edges, weights = read_network(network, genes)
        sample = np.full(len(self._pairs[0]), np.nan)
        summary, per_gene = _NO_NETWORK
        if len(genes):
            all_pairs = self._all_pairs(condition, distance, matrix, sample)
            summary, per_gene = describe_network(edges, weights, all_pairs, len(genes))
        self.networks.append({"condition": name, "distance": distance, **summary})
        self.genes.append({"condition": name, "distance": distance, "gene": genes, **per_gene})
        row = np.flatnonzero(varying)
        self._edge_codes.append(row[edges.source] * self._size + row[edges.target])
        # Pairs outside the network have no weight; the mean is neutral in a correlation.
        self._weights.append(
            np.nan_to_num(sample, nan=np.nanmean(sample) if np.isfinite(sample).any() else 0)
        )
        self._varying.append(varying)

    def _all_pairs(
        self, condition: Condition, distance: str, matrix: PathLike | None, sample: np.ndarray
    ) -> tuple[Entropies, float]:
        """Describe the full matrix, and fill `sample` with the weights of the sampled pairs."""
        varying, profiles = condition.is_linked, condition.linked().profiles
        if matrix:
            rows = read_distances(matrix)
        else:
            points = point_map(distance, profiles, self._settings[distance])(profiles)
            rows = SquaredEuclidean(points).rows()
        if matrix or len(profiles) <= EXACT_GENES:
            weights = (weights_from(distance, row) for row in rows)
            return full_matrix(
                overlap.noting_pairs(weights, varying, self._pairs, sample), len(profiles)
            )
        inside, number = varying[self._pairs[0]] & varying[self._pairs[1]], np.cumsum(varying) - 1
        first, second = (points[number[ends[inside]]] for ends in self._pairs)
        sample[inside] = weights_from(distance, ((first - second) ** 2).sum(axis=1))
        return sampled_matrix(points, self._settings["seed"])

    def pairs(self) -> Iterator[dict]:
        matrices = {
            "jaccard": overlap.jaccard_distances(self._edge_codes),
            "weight_pearson": correlations(np.array(self._weights)),
            "weight_spearman": rank_correlations(self._weights),
        }
        for (i, first), (j, second) in combinations(enumerate(self.networks), 2):
            yield {
                "first": first["condition"],
                "first_distance": first["distance"],
                "second": second["condition"],
                "second_distance": second["distance"],
                **{name: matrix[i, j] for name, matrix in matrices.items()},
            }

    def dendrograms(self) -> Iterator[dict]:
        for distance, networks in self._by_distance().items():
            jaccard = overlap.jaccard_distances([self._edge_codes[k] for k in networks])
            yield {"distance": distance, **overlap.dendrogram(jaccard)}

    def splits(self, gene_sets: Mapping[str, np.ndarray]) -> Iterator[dict]:
        everywhere = np.all(self._varying, axis=0)
        for gene_set, members in gene_sets.items():
            inside = members[everywhere]
            for distance, networks in self._by_distance().items():
                if len(networks) < 2 or min(inside.sum(), (~inside).sum()) < _FEWEST_TO_RANK:
                    continue
                for measure in ("entropy_rate", "entropy"):
                    values = [
                        self.genes[k][measure][everywhere[self._varying[k]]] for k in networks
                    ]
                    split = overlap.split_by_set(np.array(values), inside)
                    yield {"gene_set": gene_set, "distance": distance, "measure": measure, **split}

    def _by_distance(self) -> dict[str, list[int]]:
        rows: dict[str, list[int]] = {}
        for k, network in enumerate(self.networks):
            rows.setdefault(network["distance"], []).append(k)
        return rows
