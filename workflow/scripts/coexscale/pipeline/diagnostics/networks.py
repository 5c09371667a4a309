"""The stage that describes every network, and how alike they are."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from coexscale.across import overlap
from coexscale.compiled.threads import single_blas_thread
from coexscale.distances.base import SquaredEuclidean
from coexscale.distances.catalogue import point_map
from coexscale.network import diagnostics
from coexscale.network.weights import weights_from
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.distances import read_distances
from coexscale.results.expression import Condition
from coexscale.results.networks import read_network
from coexscale.results.tables import from_parts

_FEWEST_TO_RANK = 3
_NO_NETWORK: tuple[dict, dict] = (
    dict.fromkeys(list(schemas.NETWORK_DIAGNOSTICS)[2:], np.nan) | {"edges": 0, "max_degree": 0},
    {name: np.zeros(0) for name in list(schemas.GENE_DIAGNOSTICS)[3:]},
)


class _Network(NamedTuple):
    """A network's parts of two tables, and what comparing it with the others needs."""

    summary: dict
    per_gene: dict
    is_linked: np.ndarray
    edge_codes: np.ndarray
    pair_weights: np.ndarray


def diagnose_networks(job: Job) -> Outputs:
    conditions, genes = job.selection.conditions().values(), job.selection.genes
    pairs = overlap.sample_pairs(len(genes), job.settings["seed"])
    with single_blas_thread():
        groups = {d: [_describe(job, c, d, pairs) for c in conditions] for d in job.distances}
        networks = [network for group in groups.values() for network in group]
        compared = [*_compare(networks)]
    dendrograms = (
        {"distance": name} | overlap.dendrogram([network.edge_codes for network in group])
        for name, group in groups.items()
    )
    splits = (
        {"gene_set": gene_set, "distance": name, **split}
        for gene_set, members in job.annotation(genes).gene_sets().items()
        for name, group in groups.items()
        for split in _splits(group, members)
    )
    return {
        "networks.parquet": from_parts(schemas.NETWORK_DIAGNOSTICS, [n.summary for n in networks]),
        "genes.parquet": from_parts(schemas.GENE_DIAGNOSTICS, [n.per_gene for n in networks]),
        "pairs.parquet": from_parts(schemas.NETWORK_PAIRS, compared),
        "dendrogram.parquet": from_parts(schemas.DENDROGRAM, dendrograms),
        "gene_sets.parquet": from_parts(schemas.GENE_SET_SPLIT, splits),
    }


def _describe(job: Job, condition: Condition, distance: str, pairs: np.ndarray) -> _Network:
    is_linked, linked = condition.is_linked, condition.linked()
    folder = f"{job.folder_of(condition.name)}/{distance}"
    edges, weights = read_network(job.stored(f"{folder}/network"), linked.genes)
    inside, sample = is_linked[pairs].all(axis=0), np.full(pairs.shape[1], np.nan)
    summary, per_gene = _NO_NETWORK
    if len(linked.genes):
        full = _full_matrix(job, linked, distance, (np.cumsum(is_linked) - 1)[pairs[:, inside]])
        summary, per_gene = diagnostics.describe_network(edges, weights, full)
        sample[inside] = full.sampled
    # Pairs outside the network have no weight; the mean is neutral in a correlation.
    sample[~inside] = np.nanmean(sample) if inside.any() else 0
    key, row = {"condition": condition.name, "distance": distance}, np.flatnonzero(is_linked)
    codes = row[edges.source] * len(is_linked) + row[edges.target]
    return _Network(
        key | summary, key | per_gene | {"gene": linked.genes}, is_linked, codes, sample
    )


def _full_matrix(
    job: Job, linked: Condition, name: str, pairs: np.ndarray
) -> diagnostics.FullMatrix:
    if matrix := job.if_declared(f"{job.folder_of(linked.name)}/{name}/distances.parquet"):
        rows = read_distances(matrix)
    else:  # `response` is computed again
        points = point_map(name, linked.profiles, job.settings[name])(linked.profiles)
        if len(points) > diagnostics.EXACT_GENES:
            return diagnostics.sampled_matrix(points, job.settings["seed"], pairs)
        rows = SquaredEuclidean(name, points).rows()
    weights = (weights_from(name, row) for row in rows)
    return diagnostics.full_matrix(weights, len(linked.genes), pairs)


def _compare(networks: Sequence[_Network]) -> Iterator[dict]:
    weights = [network.pair_weights for network in networks]
    matrices = {
        "jaccard": overlap.jaccard_distances([network.edge_codes for network in networks]),
        "weight_pearson": diagnostics.correlations(np.array(weights)),
        "weight_spearman": diagnostics.rank_correlations(weights),
    }
    for (i, first), (j, second) in combinations(enumerate(n.summary for n in networks), 2):
        yield {
            "first": first["condition"],
            "first_distance": first["distance"],
            "second": second["condition"],
            "second_distance": second["distance"],
            **{name: matrix[i, j] for name, matrix in matrices.items()},
        }


def _splits(networks: Sequence[_Network], members: np.ndarray) -> Iterator[dict]:
    everywhere = np.all([network.is_linked for network in networks], axis=0)
    inside = members[everywhere]
    if len(networks) > 1 and min(inside.sum(), (~inside).sum()) >= _FEWEST_TO_RANK:
        for measure in ("entropy_rate", "entropy"):
            values = np.array([n.per_gene[measure][everywhere[n.is_linked]] for n in networks])
            yield {"measure": measure, **overlap.split_by_set(values, inside)}
