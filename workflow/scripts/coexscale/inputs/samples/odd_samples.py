"""Warning of samples that look mislabelled, failed or copied. None is ever removed."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from coexscale.inputs.messages import Notes, some
from coexscale.inputs.samples.course import Course
from coexscale.inputs.samples.roles import typed_time

# On the yeast study the ratio is 3.7 for HP's 60 min array and below 1.3 for all others.
_ODD_RATIO = 2.0
_FEWEST_GENES = 50
_MOST_GENES = 5000


def warn_of_odd_samples(course: Course, values: np.ndarray, notes: Notes) -> None:
    """`values` holds the course's own samples, as changes from its baseline."""
    if len(values) < _FEWEST_GENES:
        return
    findings = list(_copies(course.labels, values))
    values = values[:: 1 + len(values) // _MOST_GENES]
    findings += [*_unlike_replicates(course, values), *_unlike_neighbours(course, values)]
    for finding in findings:
        notes.warn(
            f"{finding} Check it, and delete its row of the sheet if it is wrong.", course.condition
        )


def _copies(labels: list[str], values: np.ndarray) -> Iterator[str]:
    same = defaultdict(list)
    for label, column in zip(labels, values.T, strict=True):
        if np.nansum(np.abs(column)):
            same[column.tobytes()].append(label)
    for first, *others in same.values():
        if others:
            yield f"`{first}` has the same values as {some(others)}."


def _unlike_replicates(course: Course, values: np.ndarray) -> Iterator[str]:
    nearest = {}
    for sample, time in enumerate(course.times):
        others = [i for i in np.flatnonzero(course.times == time)[:20] if i != sample]
        if others:
            nearest[sample] = min(_distance(values[:, sample], values[:, i]) for i in others)
    usual = float(np.median([d for d in nearest.values() if d > 0] or [np.inf]))
    for sample, distance in nearest.items():
        if distance > _ODD_RATIO * usual:
            yield (
                f"{_described(course, sample)} is {distance / usual:.1f} times as far from its "
                "replicates as other samples are from theirs."
            )


def _unlike_neighbours(course: Course, values: np.ndarray) -> Iterator[str]:
    """A lone sample is odd if the two around it agree with each other, and it with neither."""
    for sample in range(1, len(course.times) - 1):
        if len(set(course.times[sample - 1 : sample + 2])) < 3:
            continue
        before, own, after = values[:, sample - 1 : sample + 2].T
        across = _distance(before, after)
        if min(_distance(own, before), _distance(own, after)) <= _ODD_RATIO * across:
            continue
        # A real peak is far from its neighbours too, but moves the same genes as they do.
        alike = max(_correlation(own, before), _correlation(own, after))
        if alike < (neighbours := _correlation(before, after)) - 0.1:
            yield (
                f"{_described(course, sample)} is unlike the samples before and after it: it "
                f"correlates with them at {alike:.2f} at most, and they with each other at "
                f"{neighbours:.2f}."
            )


def _described(course: Course, sample: int) -> str:
    time = typed_time(course.times[sample], course.typed_unit)
    return f"The sample at time {time} ({some([course.labels[sample]])})"


def _distance(a: np.ndarray, b: np.ndarray) -> float:
    """The spread of the differences, which ignores a shift of the whole sample."""
    differences = (a - b)[np.isfinite(a - b)]
    return float(differences.std()) if differences.size else 0.0


def _correlation(a: np.ndarray, b: np.ndarray) -> float:
    both = np.isfinite(a + b)
    a, b = a[both], b[both]
    return float(np.corrcoef(a, b)[0, 1]) if both.any() and a.std() and b.std() else 0.0
