"""Curves for dense series: natural cubic splines over the samples' ranks in time."""

from collections.abc import Sequence

import numpy as np

from coexscale.genes.contrasts import Contrast
from coexscale.genes.course import Course
from coexscale.genes.linear_model import LEAST_SUPPORT

NEARLY_ALL = 0.9  # of a course's time

_TIMES_PER_INTERVAL = 3
_FEWEST_KNOTS = 3


def shared_curves(courses: Sequence[Course]) -> dict[str, Contrast]:
    """Each course's curve, as weights of its knots.

    The curves share knots, but none reaches beyond its first and last sample.
    """
    if not courses:
        return {}
    all_times = np.concatenate([course.times for course in courses])
    times, ties = np.unique(all_times, return_counts=True)
    ranks = np.cumsum(ties) - (ties - 1) / 2
    sampled = [np.searchsorted(times, course.times) for course in courses]
    step = max(_step(ranks, rows) for rows in sampled)
    shared = _even_knots(times, ranks, np.arange(len(times)), step)
    ends = np.concatenate([rows[[0, -1]] for rows in sampled])
    curves = {}
    for course, rows in zip(courses, sampled, strict=True):
        inner = ends[(rows[0] < ends) & (ends < rows[-1])]
        # What happens long after another course has ended must not bend the part that they share.
        margins = abs(times[inner, None] - times[rows[[0, -1]]]).min(axis=1)
        far = inner[margins > (1 - NEARLY_ALL) * np.ptp(times[rows])]
        fixed = np.r_[rows[[0, -1]], np.sort(far)[:1], np.sort(far)[-1:]]
        knots = _course_knots(shared, fixed, ranks, rows, step, times[shared] == 0)
        if len(knots) < _FEWEST_KNOTS:  # a short course beside long ones
            knots = _even_knots(times, ranks, np.unique(rows), _step(ranks, rows))
        shown = np.unique(np.r_[rows, knots, inner])
        weights = natural_basis(ranks[knots], ranks[shown])
        curves[course.condition] = Contrast(times[shown], weights, np.isin(shown, knots))
    return curves


def _step(ranks: np.ndarray, rows: np.ndarray) -> float:
    return np.ptp(ranks[rows]) / (len(set(rows)) // _TIMES_PER_INTERVAL)


def _even_knots(times: np.ndarray, ranks: np.ndarray, among: np.ndarray, step: float) -> np.ndarray:
    """Knots evenly spaced in rank, each moved to a sampled time so that it has data."""
    times, ranks = times[among], ranks[among]
    places = np.linspace(ranks[0], ranks[-1], int(np.ptp(ranks) / step + 1e-9) + 1)
    knots = np.unique(abs(ranks - places[:, None]).argmin(axis=1))
    if 0 in times[1:-1]:  # the baseline
        zero = np.searchsorted(times, 0)
        nearest = knots[1:-1][abs(ranks[knots[1:-1]] - ranks[zero]).argsort()[:1]]
        knots = np.union1d(np.setdiff1d(knots, nearest), [zero])
    return among[knots]


def _course_knots(
    shared: np.ndarray,
    fixed: np.ndarray,
    ranks: np.ndarray,
    rows: np.ndarray,
    step: float,
    is_baseline: np.ndarray,
) -> np.ndarray:
    """The `fixed` knots and the shared ones between them, less those with no samples nearby."""
    is_crowded = (abs(ranks[shared, None] - ranks[np.setdiff1d(fixed, shared)]) < step / 2).any(1)
    is_inside = (rows[0] < shared) & (shared < rows[-1])
    knots = np.union1d(fixed, shared[is_inside & (is_baseline | ~is_crowded)])
    return knots[(natural_basis(ranks[knots], ranks[rows]) ** 2).sum(axis=0) >= LEAST_SUPPORT]


def natural_basis(knots: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Places × knots: each column is 1 at its knot and 0 at the others."""
    from scipy.interpolate import CubicSpline  # slow to import, and few studies need it

    basis = CubicSpline(knots, np.eye(len(knots)), bc_type="natural")(places)
    return np.where((places[:, None] == knots).any(axis=1)[:, None], basis.round(), basis)
