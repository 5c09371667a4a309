"""Which genes can be clustered, and why each of the others cannot."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from coexscale.inputs.messages import some
from coexscale.inputs.samples.course import Course
from coexscale.inputs.samples.sheet import FEWEST_TIMES

# Below this share, more of a profile would be interpolated than measured.
_LEAST_SHARE_OF_TIMES = 0.5
_ROUNDING = 1e-12


def reasons_to_exclude(courses: Sequence[Course]) -> np.ndarray:
    """For each gene the first reason that applies, or "" if it is usable."""
    reasons = np.full(len(courses[0].values), "", object)
    tests: dict[str, list[Any]] = {
        "absent from a condition": [~course.present for course in courses],
        "without values": [~course.measured.any(axis=1) for course in courses],
        "observed at too few times": [_too_sparse(course) for course in courses],
        "without a value at the baseline time": [np.isnan(c.values).all(axis=1) for c in courses],
    }
    names = np.array([course.condition for course in courses], object)
    for reason, failed in tests.items():
        by_gene = np.column_stack(failed)
        for gene in np.flatnonzero(by_gene.any(axis=1) & (reasons == "")):
            reasons[gene] = f"{reason}: {some(names[by_gene[gene]], mark='')}"
    constant = np.all([is_constant(course) for course in courses], axis=0)
    reasons[constant & (reasons == "")] = "constant in every condition"
    return reasons


def is_constant(course: Course) -> np.ndarray:
    return np.fmax.reduce(course.means, axis=1) - np.fmin.reduce(course.means, axis=1) <= _ROUNDING


def _too_sparse(course: Course) -> np.ndarray:
    times = np.unique(course.times)
    observed = sum(course.measured[:, course.times == time].any(axis=1) for time in times)
    return np.less(observed, max(FEWEST_TIMES, math.ceil(_LEAST_SHARE_OF_TIMES * len(times))))
