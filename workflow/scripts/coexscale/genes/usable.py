"""Which genes can be clustered, and why each of the others cannot."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from coexscale.genes.course import FEWEST_TIMES, Course

# Below this share, more of a profile would be interpolated than measured.
_LEAST_SHARE_OF_TIMES = 0.5
_ROUNDING = 1e-12
_FAULTS = (
    "absent from a condition",
    "without values",
    "observed at too few times",
    "without a value at the baseline time",
)


def faults(
    values: np.ndarray, course: Course, control: Course | None, needs_baseline: bool
) -> np.ndarray:
    """Genes × `_FAULTS`. A time counts only where the control has a value too."""
    times, seen = np.unique(course.times), np.isfinite(course.means(values))
    if control:
        seen &= np.isfinite(control.means(values))[:, np.isin(np.unique(control.times), times)]
    fewest = max(FEWEST_TIMES, math.ceil(_LEAST_SHARE_OF_TIMES * len(times)))
    lacks_baseline = needs_baseline & ~seen[:, times == course.baseline][:, 0]
    return np.column_stack(
        [~course.present, ~seen.any(axis=1), seen.sum(axis=1) < fewest, lacks_baseline]
    )


def reasons_to_exclude(
    values: np.ndarray, courses: Sequence[Course], failed: np.ndarray, needs_all: bool
) -> Iterator[tuple[int, str, list[str]]]:
    """Each unusable gene, its first fault, and the conditions that it has it in.

    `failed` has the faults of each course.
    """
    names = np.array([course.condition for course in courses], object)
    is_out = (np.any if needs_all else np.all)(failed.any(axis=2), axis=0)
    first_faults = failed.any(axis=0).argmax(axis=1)
    for gene in np.flatnonzero(is_out).tolist():
        yield gene, _FAULTS[first_faults[gene]], list(names[failed[:, gene, first_faults[gene]]])
    constant = np.all([is_constant(course.means(values)) for course in courses], axis=0)
    for gene in np.flatnonzero(constant & ~is_out).tolist():
        yield gene, "constant in every condition", []


def is_constant(means: np.ndarray) -> np.ndarray:
    return ~(np.fmax.reduce(means, axis=1) - np.fmin.reduce(means, axis=1) > _ROUNDING)
