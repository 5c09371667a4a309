"""Curves for dense series: natural cubic splines over the samples' ranks in time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coexscale.genes.course import Course
from coexscale.genes.linear_model import LEAST_SUPPORT

_TIMES_PER_INTERVAL = 3


class Curve(NamedTuple):
    """`weights` gives the curve at each of `times` from its values at the knots among them."""

    times: np.ndarray
    is_knot: np.ndarray
    weights: np.ndarray


def shared_curves(courses: Sequence[Course]) -> dict[str, Curve]:
    """The courses share their knots, and each keeps those that its samples lie near.

    Knots are evenly spaced in rank and then moved to the nearest sampled time, so that many samples
    at one time leave no knot without data.
    """
    if not courses:
        return {}
    times, ties = np.unique(
        np.concatenate([course.times for course in courses]), return_counts=True
    )
    ranks = np.cumsum(ties) - (ties - 1) / 2
    sampled = [np.searchsorted(times, course.times) for course in courses]
    step = max(np.ptp(ranks[rows]) / (len(set(rows)) // _TIMES_PER_INTERVAL) for rows in sampled)
    places = np.linspace(ranks[0], ranks[-1], int(np.ptp(ranks) / step + 1e-9) + 1)
    knots = np.unique(abs(ranks - places[:, None]).argmin(axis=1))
    if 0 in times[1:-1]:  # the baseline
        zero = np.searchsorted(times, 0)
        nearest = knots[1:-1][abs(ranks[knots[1:-1]] - ranks[zero]).argsort()[:1]]
        knots = np.union1d(np.setdiff1d(knots, nearest), [zero])
    curves = {}
    for course, rows in zip(courses, sampled, strict=True):
        support = (natural_basis(ranks[knots], ranks[rows]) ** 2).sum(axis=0)
        kept = knots[support >= LEAST_SUPPORT]
        shown = np.union1d(rows, kept)
        weights = natural_basis(ranks[kept], ranks[shown])
        curves[course.condition] = Curve(times[shown], np.isin(shown, kept), weights)
    return curves


def natural_basis(knots: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Places × knots: each column is 1 at its knot, 0 at the others, and straight beyond them."""
    from scipy.interpolate import CubicSpline  # slow to import, and few studies need it

    spline = CubicSpline(knots, np.eye(len(knots)), bc_type="natural")
    inside = np.clip(places, knots[0], knots[-1])
    basis = spline(inside) + (places - inside)[:, None] * spline(inside, 1)
    return np.where((places[:, None] == knots).any(axis=1)[:, None], basis.round(), basis)
