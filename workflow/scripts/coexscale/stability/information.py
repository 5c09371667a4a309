"""Entropies of partitions, and how well restarts agree. Labels run from 0 without gaps."""

from functools import cache, lru_cache

import numpy as np

from coexscale.compiled.kernels import bare_helper, kernel
from coexscale.compiled.threads import ordered_map, slices

_UNITS_PER_NAT = 2.0**58  # whole numbers add up quicker than floats, and alike in any order
_BLOCK = 128


def by_size(labels: np.ndarray) -> np.ndarray:
    """Renumber clusters from 0, largest first, with ties in the order of their first member."""
    _, first, inverse, sizes = np.unique(
        labels, return_index=True, return_inverse=True, return_counts=True
    )
    return np.argsort(np.lexsort((first, -sizes)))[inverse]


def always_together(partitions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The groups of genes that no row separates: one gene of each group, and each gene's group."""
    signature = np.einsum(
        "r,rg->g", _salt(len(partitions)), partitions, dtype=np.uint64, casting="unsafe"
    )
    order = signature.argsort()
    signature, is_new = signature[order], np.ones(len(order), bool)
    is_new[1:] = signature[1:] != signature[:-1]
    groups = np.empty_like(order)
    groups[order] = is_new.cumsum() - 1
    return order[is_new], groups


@cache
def _salt(count: int) -> np.ndarray:
    return np.random.default_rng(0).integers(2**63, size=count, dtype=np.uint64)


@lru_cache(maxsize=1)
def _entropy_terms(size: int) -> np.ndarray:
    """−p log p in whole units, for a cluster of 0 to `size` genes."""
    shares = np.arange(size + 1) / size
    terms = -shares * np.log(shares, out=np.zeros(size + 1), where=shares > 0)
    return np.rint(terms * _UNITS_PER_NAT).astype(np.int64)


def joint_entropies(partitions: np.ndarray, threads: int = 1, skip: int = 0) -> np.ndarray:
    """H(a, b) for all pairs of rows, in nats. The diagonal holds each row's entropy.

    Pairs among the first `skip` rows are left out.
    """
    count, size = partitions.shape
    kept, groups = always_together(partitions)
    weights = np.bincount(groups).astype(np.uint32)
    distinct = np.ascontiguousarray(partitions[:, kept], dtype=np.uint32)
    terms = _entropy_terms(size)
    joint, blocks = np.zeros((count, count)), slices(count, _BLOCK, skip)

    def fill(number: int) -> None:
        rows = blocks[number]
        for columns in (*slices(skip, _BLOCK), *blocks[: number + 1]):
            block = _joint_block(distinct[rows], distinct[columns], weights, terms, rows == columns)
            if rows == columns:
                block = np.maximum(block, block.T)
            joint[rows, columns] = block / _UNITS_PER_NAT
            joint[columns, rows] = joint[rows, columns].T

    numbers = range(len(blocks))
    list(map(fill, numbers) if threads == 1 else ordered_map(fill, numbers, threads))
    for row in range(skip):
        joint[row, row] = terms[np.bincount(partitions[row])].sum() / _UNITS_PER_NAT
    return joint


def variations(joint: np.ndarray) -> np.ndarray:
    """The variation of information of all pairs, from their joint entropies."""
    return np.maximum(2 * joint - np.add.outer(joint.diagonal(), joint.diagonal()), 0)


def mean_variation(partitions: np.ndarray) -> tuple[float, float]:
    """Mean variation of information over all pairs of rows, divided by log n, and its error.

    The standard error comes from how each row's mean to the others scatters.
    """
    count, size = partitions.shape
    if count < 2 or size < 2:
        return 0.0, 0.0
    pairs = variations(joint_entropies(partitions))
    error = 2 * (pairs.sum(axis=1) / (count - 1)).std(ddof=1) / np.sqrt(count)
    return float(pairs.sum() / (count * (count - 1)) / np.log(size)), float(error / np.log(size))


def confidence(labels: np.ndarray, restarts: np.ndarray) -> np.ndarray:
    """Per gene, the share of restarts that keep it with the largest piece of its cluster."""
    return _times_kept(labels.astype(np.uint32), restarts.astype(np.uint32)) / len(restarts)


@bare_helper
def _sort_by_cluster(labels: np.ndarray, order: np.ndarray, ends: np.ndarray) -> int:
    """Counting sort. Cluster c then ends at ends[c] in `order`. Returns the cluster count."""
    clusters = 0
    for label in labels:
        clusters = max(clusters, label + 1)
    for cluster in range(clusters + 1):
        ends[cluster] = 0
    for label in labels:
        ends[label + 1] += 1
    for cluster in range(clusters):
        ends[cluster + 1] += ends[cluster]
    for gene in range(len(labels)):
        order[ends[labels[gene]]] = gene
        ends[labels[gene]] += 1
    return clusters


@kernel
def _joint_block(
    rows: np.ndarray, columns: np.ndarray, weights: np.ndarray, terms: np.ndarray, is_square: bool
) -> np.ndarray:
    """The joint entropies of two sets of partitions; only the lower triangle if they are equal."""
    size = rows.shape[1]
    # No two columns share a label.
    table, n_labels = np.empty((size, len(columns)), np.uint32), 0
    for column in range(len(columns)):
        first = n_labels
        for gene in range(size):
            table[gene, column] = first + columns[column, gene]
            n_labels = max(n_labels, table[gene, column] + 1)
    order, ends = np.empty(size, np.uint32), np.empty(len(terms), np.uint32)
    tally, joint = np.zeros(n_labels, np.uint32), np.zeros((len(rows), len(columns)), np.int64)
    counted = 0
    for row in range(len(rows)):
        sums, start = joint[row][: row + 1 if is_square else len(columns)], 0
        for cluster in range(_sort_by_cluster(rows[row], order, ends)):
            floor = counted  # above all earlier tallies, which thus need no clearing
            for member in order[start : ends[cluster]]:
                labels, weight = table[member], np.uint64(weights[member])
                counted += weights[member]
                for column in range(len(sums)):
                    excess = np.int64(tally[labels[column]]) - floor
                    before = np.uint64(excess & ~(excess >> 63))  # max(excess, 0) would branch
                    tally[labels[column]] = np.uint64(floor) + before + weight
                    sums[column] += terms[before + weight] - terms[before]
            start = ends[cluster]
    return joint


@kernel
def _times_kept(labels: np.ndarray, restarts: np.ndarray) -> np.ndarray:
    """Per gene, the number of restarts that keep it with the largest piece of its cluster."""
    size = len(labels)
    order, ends = np.empty(size, np.uint32), np.empty(size + 1, np.uint32)
    tally, kept = np.zeros(size, np.int64), np.zeros(size)
    clusters = _sort_by_cluster(labels, order, ends)
    for restart in restarts:
        start = 0
        for cluster in range(clusters):
            members = order[start : ends[cluster]]
            largest, most = 0, 0
            for gene in members:
                tally[restart[gene]] += 1
                if tally[restart[gene]] > most:
                    largest, most = restart[gene], tally[restart[gene]]
            for gene in members:
                kept[gene] += restart[gene] == largest
                tally[restart[gene]] = 0
            start = ends[cluster]
    return kept
