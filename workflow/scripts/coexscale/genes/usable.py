"""Which genes can be clustered, and why each of the others cannot."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from coexscale.genes.contrasts import Comparisons
from coexscale.genes.course import FEWEST_TIMES, Course

# Below this share, more of a profile would be interpolated than measured.
_LEAST_SHARE_OF_TIMES = 0.5
_ROUNDING = 1e-12
_FAULTS = (
    "absent from a condition",
    "without values",
    "without values in the control",
    "observed at too few times",
    "without a value at the baseline time",
)


def faults(is_known: np.ndarray, course: Course, comparisons: Comparisons) -> np.ndarray:
    """Genes × `_FAULTS`: which faults each gene has in this condition.

    `is_known` is genes × cells. A time counts as observed only if the control is known there too.
    """
    name = course.condition
    fitted = comparisons.courses[name].at_knots()
    response = comparisons.responses.get(name, fitted)
    seen = ~fitted.draws_on(~is_known)
    is_empty = ~seen.any(axis=1)
    if name in comparisons.controls:
        control = comparisons.courses[comparisons.controls[name]]
        _, rows, control_rows = np.intersect1d(fitted.times, control.times, return_indices=True)
        fitted, seen = fitted[rows], seen[:, rows] & ~control.draws_on(~is_known)[:, control_rows]
    times = len(fitted.times)
    fewest = min(times, max(FEWEST_TIMES, math.ceil(_LEAST_SHARE_OF_TIMES * times)))
    lacks_baseline = (~seen[:, fitted.times == response.baseline]).any(axis=1)
    return np.column_stack(
        [~course.present, is_empty, ~seen.any(axis=1), seen.sum(axis=1) < fewest, lacks_baseline]
    )


def reasons_to_exclude(
    courses: Sequence[Course], failed: np.ndarray, is_flat: np.ndarray, needs_all: bool
) -> Iterator[tuple[int, str, list[str]]]:
    """Each unusable gene, its first fault, and the conditions in which it has that fault.

    `failed` stacks the `faults` of all courses.
    """
    names = np.array([course.condition for course in courses], object)
    is_out = (np.any if needs_all else np.all)(failed.any(axis=2), axis=0)
    first_faults = failed.any(axis=0).argmax(axis=1)
    for gene in np.flatnonzero(is_out).tolist():
        yield gene, _FAULTS[first_faults[gene]], list(names[failed[:, gene, first_faults[gene]]])
    for gene in np.flatnonzero(is_flat & ~is_out).tolist():
        yield gene, "constant in every condition", []


def is_constant(values: np.ndarray, courses: Sequence[Course]) -> np.ndarray:
    means = (course.means(values) for course in courses)
    ranges = [
        np.fmax.reduce(profiles, axis=1) - np.fmin.reduce(profiles, axis=1) for profiles in means
    ]
    return ~(np.fmax.reduce(ranges) > _ROUNDING)
