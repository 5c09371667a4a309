"""What the conditions' networks have in common."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse, stats
from scipy.cluster.hierarchy import average

from coexscale.network.diagnostics import rank_correlations

_SAMPLED_PAIRS = 100_000  # correlations are then right to about 0.003


def sample_pairs(size: int, seed: int) -> np.ndarray:
    """The earlier and the later gene of all pairs, or of a random sample if there are too many."""
    pairs = size * (size - 1) // 2
    chosen = np.sort(np.random.default_rng(seed).choice(pairs, min(pairs, _SAMPLED_PAIRS), False))
    row_starts = np.cumsum(np.arange(size)) - np.arange(size)
    later = np.searchsorted(row_starts, chosen, side="right") - 1
    return np.array([chosen - row_starts[later], later])


def jaccard_distances(edge_codes: Sequence[np.ndarray]) -> np.ndarray:
    """1 − shared/all edges, for each two networks. An edge has the same code in every network."""
    sizes = np.array([len(codes) for codes in edge_codes])
    columns = np.unique(np.concatenate(edge_codes), return_inverse=True)[1]
    rows = np.repeat(np.arange(len(sizes)), sizes)
    has_edge = sparse.csr_array(
        (np.ones(len(rows)), (rows, columns)), (len(sizes), columns.max(initial=0) + 1)
    )
    shared = (has_edge @ has_edge.T).toarray()
    return 1 - shared / np.maximum(np.add.outer(sizes, sizes) - shared, 1)


def dendrogram(edge_codes: Sequence[np.ndarray]) -> dict[str, np.ndarray]:
    """Average linkage by Jaccard. Leaves are 0 to n − 1, and each merge makes the next node."""
    size, distances = len(edge_codes), jaccard_distances(edge_codes)
    merges = average(distances[np.triu_indices(size, 1)]) if size > 1 else np.zeros((0, 4))
    left, right = merges[:, :2].T.astype(int)
    return {
        "node": size + np.arange(size - 1),
        "left": left,
        "right": right,
        "height": merges[:, 2],
    }


def split_by_set(values: np.ndarray, members: np.ndarray) -> dict[str, float]:
    """How alike conditions (rows) rank the genes of a set, and the other genes.

    Gives the median Spearman correlation of each, and Wilcoxon's signed-rank p over the pairs.
    """
    pairs = np.triu_indices(len(values), 1)
    inside, outside = (rank_correlations(values[:, side])[pairs] for side in (members, ~members))
    differs = np.nan_to_num(inside - outside).any()
    return {
        "inside": np.median(inside),
        "outside": np.median(outside),
        "p_value": stats.wilcoxon(inside, outside, nan_policy="omit").pvalue if differs else np.nan,
    }
