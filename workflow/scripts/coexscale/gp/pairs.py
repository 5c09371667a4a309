"""The evidence of every pair of profiles, as a maximum over a grid of hyperparameters.

At one grid point a pair's log likelihood is u_i + u_j + y_iᵀM y_j, which is a matrix product.
"""

import numpy as np

from coexscale.compiled.threads import slices
from coexscale.gp.model import HyperparameterRanges, correlations, fit, joined
from coexscale.profiles import Profiles

_TILE_COLUMNS, _TILE_CELLS = 512, 2**17  # a tile and its running maximum stay in the L2 cache
_FEWEST_FOR_GRID = 150  # below this many pairs, fitting each one is quicker than a new grid
_FITS_AT_ONCE = 50_000

GRID_SLACK_NATS = 1.0  # the most by which the grid is taken to fall short for similar profiles


def pair_evidence(
    profiles: Profiles, first: np.ndarray, second: np.ndarray, ranges: HyperparameterRanges
) -> np.ndarray:
    """The evidence of the listed pairs, maximised without a grid."""
    evidence = np.empty(len(first))
    for part in slices(len(first), _FITS_AT_ONCE):
        evidence[part] = fit(joined(profiles[first[part]], profiles[second[part]]), ranges).evidence
    return evidence


def evidence_block(profiles: Profiles, rows: slice, ranges: HyperparameterRanges) -> np.ndarray:
    """A close lower bound on the evidence of `rows` with earlier rows. The rest is arbitrary."""
    profiles = profiles[: rows.stop]
    block = np.full((rows.stop - rows.start, rows.stop), np.nan)
    patterns, pattern_of = np.unique(profiles.n_values, axis=0, return_inverse=True)
    row_patterns = pattern_of[rows]
    sizes = np.outer(np.bincount(row_patterns), np.bincount(pattern_of))
    for left, right in np.argwhere(sizes >= _FEWEST_FOR_GRID):
        grid = _Grid(profiles.times, patterns[left] + patterns[right], ranges)
        members, others = np.flatnonzero(row_patterns == left), np.flatnonzero(pattern_of == right)
        block[np.ix_(members, others)] = grid.maximum(profiles[rows][members], profiles[others])
    first, second = np.nonzero(np.tril(np.isnan(block), rows.start - 1))
    block[first, second] = pair_evidence(profiles, first + rows.start, second, ranges)
    return np.nan_to_num(block, copy=False)


class _Grid:
    """The grid for pairs that have the same number of values at each time."""

    def __init__(self, times: np.ndarray, counts: np.ndarray, ranges: HyperparameterRanges) -> None:
        shortest, longest = ranges.lengths(times)
        # Below a third of the smallest gap, every length gives nearly white noise.
        distinct = np.clip(np.diff(times).min() / 3, shortest, longest)
        # The likelihood's peak narrows with the square root of the data, and the grid follows.
        sharpness = np.sqrt(min(len(times), 30))
        lengths = np.geomspace(distinct, longest, round(7 * sharpness))
        noise_steps = int(np.clip(2 * np.sqrt(counts.sum()), 7, 30))
        amplitude, noise = (
            axis.ravel()
            for axis in np.meshgrid(
                np.geomspace(ranges.amplitude[0], ranges.amplitude[1], round(2.6 * sharpness)),
                np.geomspace(ranges.noise[0], ranges.noise[1], noise_steps) ** 2,
            )
        )
        roots = np.sqrt(counts)
        spectrum, basis = np.linalg.eigh(correlations(times, lengths) * np.outer(roots, roots))
        variances = amplitude[:, None] * spectrum[:, None, :] + noise[:, None]
        self._basis = basis / np.maximum(roots, 1)[:, None]
        self._gain = 1 / noise[:, None] - 1 / variances
        self._noise = noise
        self._constant = -0.5 * (
            np.log(variances).sum(axis=2)
            + (counts.sum() - len(times)) * np.log(noise)
            + counts.sum() * np.log(2 * np.pi)
        )

    def maximum(self, rows: Profiles, columns: Profiles) -> np.ndarray:
        parts = slices(len(columns), _TILE_COLUMNS)
        tiles = [np.full((len(rows), p.stop - p.start), -np.inf, np.float32) for p in parts]
        size = len(rows.times)
        left = np.ones((len(self._noise), len(rows), size + 2), np.float32)
        right = np.ones((len(self._noise), size + 2, len(columns)), np.float32)
        for basis, gain, constant in zip(self._basis, self._gain, self._constant, strict=True):
            projected, row_terms = self._single_terms(rows, basis, gain)
            left[:, :, :size] = gain[:, None, :] * projected
            left[:, :, size] = row_terms + constant[:, None]
            projected, right[:, size + 1] = self._single_terms(columns, basis, gain)
            right[:, :size] = projected.T.astype(np.float32)
            for part, tile in zip(parts, tiles, strict=True):
                for points in slices(len(left), max(1, _TILE_CELLS // tile.size)):
                    values = left[points] @ right[points, :, part]
                    np.maximum(tile, values[0] if len(values) == 1 else values.max(0), out=tile)
        return np.hstack(tiles)

    def _single_terms(
        self, profiles: Profiles, basis: np.ndarray, gain: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The profiles in the basis, and the terms u_i that depend on one profile alone."""
        projected = profiles.sums @ basis
        squares = profiles.squares.sum(axis=1)
        return projected, 0.5 * (gain @ projected.T**2 - squares / self._noise[:, None])
