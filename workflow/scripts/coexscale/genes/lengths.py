"""Taking changes of transcript length out of counts, as tximport does (Soneson et al. 2015)."""

import numpy as np

from coexscale.genes.course import observed_mean


def length_scaled(counts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """tximport's lengthScaledTPM: count / length × the gene's mean length, at the sample's total.

    Both are genes × samples. An unknown length, which is NaN, is taken to be the geometric mean
    of the gene's others.
    """
    usual = np.nan_to_num(np.exp(observed_mean(np.log(lengths))), nan=1.0)
    lengths = np.where(np.isnan(lengths), usual[:, None], lengths)
    scaled = counts * (lengths.mean(axis=1, keepdims=True) / lengths)
    return scaled * (np.nansum(counts, axis=0) / np.nansum(scaled, axis=0))
