"""Entropies of partitions, and how well restarts agree. Labels run from 0 without gaps."""

import numpy as np

from coexscale.compiled.intrinsics import short_loop
from coexscale.compiled.kernels import bare_helper, kernel
from coexscale.compiled.threads import ordered_map, slices

_UNITS_PER_NAT = 2.0**58  # whole numbers add up quicker than floats, and alike in any order
_BLOCK, _LANES, _SMALL_CLUSTER = 128, 32, 12


def by_size(labels: np.ndarray) -> np.ndarray:
    """Renumber clusters from 0, largest first, with ties in the order of their first member."""
    _, first, inverse, sizes = np.unique(
        labels, return_index=True, return_inverse=True, return_counts=True
    )
    return np.argsort(np.lexsort((first, -sizes)))[inverse]


def always_together(partitions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The groups of genes that no row separates: each group's first gene, and each gene's group."""
    salt = np.random.default_rng(0).integers(2**63, size=len(partitions), dtype=np.uint64)
    signature = np.einsum("r,rg->g", salt, partitions, dtype=np.uint64, casting="unsafe")
    return np.unique(signature, return_index=True, return_inverse=True)[1:]


def joint_entropies(partitions: np.ndarray, threads: int = 1, skip: int = 0) -> np.ndarray:
    """H(a, b) for all pairs of rows, in nats. The diagonal holds each row's entropy.

    Pairs among the first `skip` rows are left out.
    """
    count, size = partitions.shape
    kept, groups = always_together(partitions)
    weights = np.bincount(groups).astype(np.uint32)
    distinct = np.ascontiguousarray(partitions[:, kept], dtype=np.uint32)
    shares = np.arange(size + 1) / size
    terms = -shares * np.log(shares, out=np.zeros(size + 1), where=shares > 0)
    terms = np.rint(terms * _UNITS_PER_NAT).astype(np.int64)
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


def mean_variation(partitions: np.ndarray) -> float:
    """Mean variation of information over all pairs of rows, divided by log n."""
    count, size = partitions.shape
    if count < 2 or size < 2:
        return 0.0
    total = variations(joint_entropies(partitions)).sum()
    return float(total / (count * (count - 1)) / np.log(size))


def variation_error(partitions: np.ndarray) -> float:
    """The standard error of `mean_variation`, from how each row's mean to the others scatters."""
    count, size = partitions.shape
    per_row = variations(joint_entropies(partitions)).sum(axis=1) / (count - 1)
    return float(2 * per_row.std(ddof=1) / np.sqrt(count) / np.log(max(size, 2)))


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


@bare_helper
def _add_by_matching(
    members: np.ndarray, table: np.ndarray, weights: np.ndarray, terms: np.ndarray, sums: np.ndarray
) -> None:
    """Add one small cluster's terms by comparing its members, which vectorises over columns."""
    for k in range(1, len(members)):
        labels, weight = table[members[k]], np.uint64(weights[members[k]])
        before = table[len(table) - 1]
        for column in range(len(before)):
            before[column] = 0
        for earlier in members[:k]:
            others, other_weight = table[earlier], weights[earlier]
            for column in range(len(before)):
                before[column] += other_weight if others[column] == labels[column] else np.uint32(0)
        for column in range(len(sums)):
            short_loop()
            sums[column] += terms[before[column] + weight] - terms[before[column]]


@bare_helper
def _add_by_tallying(
    members: np.ndarray,
    table: np.ndarray,
    weights: np.ndarray,
    terms: np.ndarray,
    sums: np.ndarray,
    tally: np.ndarray,
    floor: int,
) -> None:
    """Add one cluster's terms. Tallies count up from a floor above all earlier ones."""
    for member in members:
        labels, weight = table[member], np.uint64(weights[member])
        for column in range(len(sums)):
            excess = np.int64(tally[labels[column]]) - floor
            before = np.uint64(excess & ~(excess >> 63))  # max(excess, 0) would be a branch
            tally[labels[column]] = np.uint64(floor) + before + weight
            sums[column] += terms[before + weight] - terms[before]


@kernel
def _joint_block(
    rows: np.ndarray, columns: np.ndarray, weights: np.ndarray, terms: np.ndarray, is_square: bool
) -> np.ndarray:
    """The joint entropies of two sets of partitions; only the lower triangle if they are equal."""
    size = rows.shape[1]
    # A row per gene and one of scratch. No two columns share a label.
    table, n_labels = np.zeros((size + 1, -(-len(columns) // _LANES) * _LANES), np.uint32), 0
    for column in range(len(columns)):
        first = n_labels
        for gene in range(size):
            table[gene, column] = first + columns[column, gene]
            n_labels = max(n_labels, table[gene, column] + 1)
    order, ends = np.empty(size, np.uint32), np.empty(len(terms), np.uint32)
    tally, joint = np.zeros(n_labels, np.uint32), np.zeros((len(rows), len(columns)), np.int64)
    floor = 0
    for row in range(len(rows)):
        sums, start, shared = joint[row][: row + 1 if is_square else len(columns)], 0, 0
        for cluster in range(_sort_by_cluster(rows[row], order, ends)):
            members, start = order[start : ends[cluster]], ends[cluster]
            if len(members) > _SMALL_CLUSTER:
                _add_by_tallying(members, table, weights, terms, sums, tally, floor)
                for member in members:
                    floor += weights[member]
            elif len(members):
                shared += terms[weights[members[0]]]
                _add_by_matching(members, table, weights, terms, sums)
        for column in range(len(sums)):
            sums[column] += shared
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
