"""Warning of samples that look mislabelled, failed or copied. None is ever removed."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from coexscale.genes.course import Course
from coexscale.genes.findings import Finding, Findings

# On the yeast study the ratio is 3.7 for HP's 60 min array and below 1.3 for all others.
_ODD_RATIO = 2.0
_FEWEST_GENES = 50
_MOST_GENES = 5000


def find_odd_samples(course: Course, values: np.ndarray, findings: Findings) -> None:
    """`values` holds the course's own samples, as changes from its baseline."""
    if len(values) < _FEWEST_GENES:
        return
    findings += _copies(course, values)
    values = values[:: 1 + len(values) // _MOST_GENES]
    findings += [*_unlike_replicates(course, values), *_unlike_neighbours(course, values)]


def _copies(course: Course, values: np.ndarray) -> Iterator[Finding]:
    same = defaultdict(list)
    for label, column in zip(course.labels, values.T, strict=True):
        if np.nansum(np.abs(column)):
            same[column.tobytes()].append(label)
    for labels in same.values():
        if len(labels) > 1:
            yield Finding("copied_sample", {"samples": labels}, course.condition)


def _unlike_replicates(course: Course, values: np.ndarray) -> Iterator[Finding]:
    nearest = {}
    for sample, time in enumerate(course.times):
        others = [i for i in np.flatnonzero(course.times == time)[:20] if i != sample]
        if others:
            nearest[sample] = min(_distance(values[:, sample], values[:, i]) for i in others)
    usual = float(np.median([d for d in nearest.values() if d > 0] or [np.inf]))
    for sample, distance in nearest.items():
        if distance > _ODD_RATIO * usual:
            yield _about(course, sample, "unlike_replicates", ratio=distance / usual)


def _unlike_neighbours(course: Course, values: np.ndarray) -> Iterator[Finding]:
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
            yield _about(course, sample, "unlike_neighbours", alike=alike, neighbours=neighbours)


def _about(course: Course, sample: int, code: str, **figures: float) -> Finding:
    facts = {
        "sample": course.labels[sample],
        "time": course.times[sample],
        "unit": course.typed_unit,
    }
    return Finding(code, facts | figures, course.condition)


def _distance(a: np.ndarray, b: np.ndarray) -> float:
    """The spread of the differences, which ignores a shift of the whole sample."""
    differences = (a - b)[np.isfinite(a - b)]
    return float(differences.std()) if differences.size else 0.0


def _correlation(a: np.ndarray, b: np.ndarray) -> float:
    both = np.isfinite(a + b)
    a, b = a[both], b[both]
    return float(np.corrcoef(a, b)[0, 1]) if both.any() and a.std() and b.std() else 0.0
