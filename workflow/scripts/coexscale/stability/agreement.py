"""How alike partitions of the same genes are: AMI and normalised variation of information."""

import math

import numpy as np

from coexscale.compiled.kernels import kernel
from coexscale.compiled.threads import single_blas_thread
from coexscale.stability.information import joint_entropies, variations

_ROUNDING = 1e-11


def adjusted_mutual_information(
    partitions: np.ndarray, threads: int = 1, skip: int = 0
) -> np.ndarray:
    """(MI − E[MI]) / (max(H, H′) − E[MI]) for pairs of rows, but not among the first `skip`."""
    joint = joint_entropies(partitions, threads, skip)
    entropy = joint.diagonal().copy()
    expected = _expected_information(partitions)
    # Row by row and in place: with many conditions each matrix takes hundreds of megabytes.
    for row_entropy, row, chance in zip(entropy, joint, expected, strict=True):
        room = np.maximum(row_entropy, entropy) - chance
        excess = row_entropy + entropy - row - chance
        row[:] = np.where(room - excess < _ROUNDING, 1, excess / np.maximum(room, _ROUNDING))
    return joint


def normalised_variation(partitions: np.ndarray, threads: int = 1, skip: int = 0) -> np.ndarray:
    """VI divided by the joint entropy: 0 for equal partitions, 1 for independent ones."""
    joint = joint_entropies(partitions, threads, skip)
    variation = variations(joint)
    return np.where(variation < _ROUNDING, 0, variation / np.maximum(joint, _ROUNDING))


def _expected_information(partitions: np.ndarray) -> np.ndarray:
    """E[MI] of all pairs of rows. It is a sum over pairs of cluster sizes, from one table."""
    cluster_sizes = [np.bincount(labels) for labels in partitions]
    sizes = np.unique(np.concatenate(cluster_sizes))
    tallies = np.zeros((len(partitions), len(sizes)))
    for tally, row_sizes in zip(tallies, cluster_sizes, strict=True):
        np.add.at(tally, np.searchsorted(sizes, row_sizes), 1)
    with single_blas_thread():
        return tallies @ _size_table(sizes, partitions.shape[1]) @ tallies.T


@kernel
def _size_table(sizes: np.ndarray, genes: int) -> np.ndarray:
    """E[(k/n)·log(nk/ab)] for the hypergeometric overlap k of clusters of sizes a and b."""
    table = np.empty((len(sizes), len(sizes)))
    logs = np.zeros(genes + 2)
    for k in range(1, genes + 2):
        logs[k] = math.log(k)
    for i, a in enumerate(sizes):
        for j, b in enumerate(sizes[: i + 1]):
            mode, rest = (a + 1) * (b + 1) // (genes + 2), genes - a - b
            offset = logs[genes] - logs[a] - logs[b]
            mass, total = 1.0, mode * (logs[mode] + offset)
            for step in (1, -1):
                k, chance = mode, 1.0
                while True:
                    if step == 1:
                        chance *= (a - k) * (b - k) / ((k + 1) * (rest + k + 1))
                    else:
                        chance *= k * (rest + k) / ((a - k + 1) * (b - k + 1))
                    k += step
                    if chance < 1e-20:
                        break
                    mass += chance
                    total += chance * k * (logs[k] + offset)
            table[i, j] = table[j, i] = total / (mass * genes)
    return table
