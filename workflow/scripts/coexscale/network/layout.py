"""Gene networks on the page: where each gene stands, and which links are drawn."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

_NEAREST = 5
_EPOCHS = 300
_PUSHES = 3
_START_SPREAD = 3


@dataclass(frozen=True)
class Drawing:
    """Each gene's place, as x + iy inside the unit square, and its nearest neighbours.

    A gene outside the network has NaN as its place, and −1 pads each row of `nearest`.
    """

    places: np.ndarray
    nearest: np.ndarray


def draw_network(edges: Mapping[str, np.ndarray], values: np.ndarray, seed: int) -> Drawing:
    """Lay out a network. It starts from the principal plane of `values`, a row for each gene."""
    closest_first = np.argsort(edges["distance"], kind="stable")
    ends = np.c_[edges["source"], edges["target"]][closest_first].astype(np.int64)
    gene, other = ends.ravel(), ends[:, ::-1].ravel()
    # This is a quick stable sort by gene.
    other = other[np.sort(gene * len(gene) + np.arange(len(gene))) % len(gene)]
    degree = np.bincount(gene, minlength=len(values))
    first, rank, linked = np.cumsum(degree) - degree, np.arange(_NEAREST), degree > 0
    nearest = np.where(rank < degree[:, None], other.take(first[:, None] + rank, mode="clip"), -1)
    places = np.full(len(values), np.nan, complex)
    renumbered = (np.cumsum(linked) - 1)[other]
    start = _principal_plane(values[linked])
    places[linked] = in_unit_square(_relaxed(start, renumbered, degree[linked], seed))
    return Drawing(places, nearest)


def in_unit_square(places: np.ndarray) -> np.ndarray:
    """The places centred in the unit square, with their proportions kept."""
    x, y = places.real, places.imag
    centre = complex(x.min() + x.max(), y.min() + y.max()) / 2
    return (places - centre) / (max(np.ptp(x), np.ptp(y)) or 1) + (0.5 + 0.5j)


def _principal_plane(values: np.ndarray) -> np.ndarray:
    centred = values - values.mean(axis=0)
    places = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -2:] @ [1j, 1]
    return places * _START_SPREAD / (places.std() or 1)


def _relaxed(start: np.ndarray, others: np.ndarray, degree: np.ndarray, seed: int) -> np.ndarray:
    """Each step pulls every gene to one random neighbour and pushes it from a few random genes.

    These are UMAP's forces. A step is linear in the genes, however many edges there are.
    """
    random, size, first = np.random.default_rng(seed), len(start), np.cumsum(degree) - degree
    places = start + random.normal(0, 0.05, (size, 2)) @ [1, 1j]
    for rate in np.linspace(0.8, 0.01, _EPOCHS):
        gap = places[others[first + (random.random(size) * degree).astype(int)]] - places
        places += gap * (rate / (1 + (gap * gap.conj()).real))
        gap = places - places[random.integers(size, size=(_PUSHES, size))]
        squared = (gap * gap.conj()).real
        places += (gap * (rate / ((0.05 + squared) * (1 + squared)))).sum(axis=0)
    return places
