"""The stage that describes every network, and how alike they are."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from coexscale.across import overlap
from coexscale.compiled.threads import single_blas_thread
from coexscale.files import PathLike
from coexscale.network.diagnostics import correlations, describe_network, rank_correlations
from coexscale.network.weights import weights_from
from coexscale.results import schemas
from coexscale.results.annotations import read_annotation
from coexscale.results.distances import read_distances
from coexscale.results.expression import Condition
from coexscale.results.networks import read_network
from coexscale.results.tables import Table, from_parts
from coexscale.results.writing import Outputs
from coexscale.settings import Settings

_FEWEST_TO_RANK = 3
_NO_NETWORK: tuple[dict, dict] = (
    dict.fromkeys(schemas.NETWORK_DIAGNOSTICS.names[2:], np.nan) | {"edges": 0, "max_degree": 0},
    {name: np.zeros(0) for name in schemas.GENE_DIAGNOSTICS.names[3:]},
)


def diagnose_networks(
    conditions: Mapping[str, Condition],
    networks: Mapping[tuple[str, str], tuple[PathLike, Table]],
    terms: Table,
    gene_terms: Table,
    settings: Settings,
) -> Outputs:
    """`networks` holds the distances and the network of each distance and condition."""
    genes = next(iter(conditions.values())).genes
    study = _Diagnostics(genes, settings["seed"])
    with single_blas_thread():
        for (distance, name), tables in networks.items():
            study.add(name, conditions[name], distance, *tables)
        pairs = [*study.pairs()]
    gene_sets = read_annotation(terms, gene_terms, genes).gene_sets()
    return {
        "networks": from_parts(schemas.NETWORK_DIAGNOSTICS, study.networks),
        "genes": from_parts(schemas.GENE_DIAGNOSTICS, study.genes),
        "pairs": from_parts(schemas.NETWORK_PAIRS, pairs),
        "dendrogram": from_parts(schemas.DENDROGRAM, [*study.dendrograms()]),
        "gene_sets": from_parts(schemas.GENE_SET_SPLIT, [*study.splits(gene_sets)]),
    }


class _Diagnostics:
    """Takes one network at a time, and keeps only what comparing them needs."""

    def __init__(self, genes: np.ndarray, seed: int) -> None:
        self.networks: list[dict] = []
        self.genes: list[dict] = []
        self._size = len(genes)
        self._pairs = overlap.sample_pairs(len(genes), seed)
        self._weights: list[np.ndarray] = []
        self._edge_codes: list[np.ndarray] = []
        self._varying: list[np.ndarray] = []

    def add(
        self, name: str, condition: Condition, distance: str, matrix: PathLike, network: Table
    ) -> None:
        varying, genes = condition.is_linked, condition.linked().genes
        edges, weights = read_network(network, genes)
        sample = np.full(len(self._pairs[0]), np.nan)
        rows = (weights_from(distance, row) for row in read_distances(matrix))
        rows_noted = overlap.noting_pairs(rows, varying, self._pairs, sample)
        summary, per_gene = (
            describe_network(edges, weights, rows_noted, len(genes)) if len(genes) else _NO_NETWORK
        )
        self.networks.append({"condition": name, "distance": distance, **summary})
        self.genes.append({"condition": name, "distance": distance, "gene": genes, **per_gene})
        row = np.flatnonzero(varying)
        self._edge_codes.append(row[edges.source] * self._size + row[edges.target])
        # Pairs outside the network have no weight; the mean is neutral in a correlation.
        self._weights.append(
            np.nan_to_num(sample, nan=np.nanmean(sample) if np.isfinite(sample).any() else 0)
        )
        self._varying.append(varying)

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
        for distance, own in self._by_distance().items():
            jaccard = overlap.jaccard_distances([self._edge_codes[k] for k in own])
            yield {"distance": distance, **overlap.dendrogram(jaccard)}

    def splits(self, gene_sets: Mapping[str, np.ndarray]) -> Iterator[dict]:
        everywhere = np.all(self._varying, axis=0)
        for gene_set, members in gene_sets.items():
            inside = members[everywhere]
            for distance, own in self._by_distance().items():
                if len(own) < 2 or min(inside.sum(), (~inside).sum()) < _FEWEST_TO_RANK:
                    continue
                for measure in ("entropy_rate", "entropy"):
                    values = [self.genes[k][measure][everywhere[self._varying[k]]] for k in own]
                    split = overlap.split_by_set(np.array(values), inside)
                    yield {"gene_set": gene_set, "distance": distance, "measure": measure, **split}

    def _by_distance(self) -> dict[str, list[int]]:
        rows: dict[str, list[int]] = {}
        for k, network in enumerate(self.networks):
            rows.setdefault(network["distance"], []).append(k)
        return rows
