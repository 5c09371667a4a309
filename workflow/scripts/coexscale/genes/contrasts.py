"""Every question that is put to the model, as sums of its cells."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from coexscale.genes.means import CellMeans

BASELINE = "baseline"

# Between its knots a curve draws a little on far ones. It stays known if only those are missing.
_MOST_UNKNOWN_SHARE = 0.1


@dataclass(frozen=True)
class Contrast:
    """A time course. `weights` is times × cells, and a row of zeros is a value known to be 0."""

    times: np.ndarray
    weights: np.ndarray
    is_knot: np.ndarray  # false where a time's value follows from the others, as on a curve
    baseline: float | None = None  # the time that changes are measured from; none for log ratios
    starts_at_zero: bool = False  # log ratios that imply the point (0, 0)

    @classmethod
    def of_cells(cls, times: np.ndarray, cells: np.ndarray, n_cells: int) -> "Contrast":
        return cls(times, (cells[:, None] == np.arange(n_cells)) * 1.0, np.ones(len(times), bool))

    def __getitem__(self, rows: np.ndarray) -> "Contrast":
        return replace(
            self, times=self.times[rows], weights=self.weights[rows], is_knot=self.is_knot[rows]
        )

    @property
    def is_zero(self) -> np.ndarray:
        return np.count_nonzero(self.weights, axis=1) == 0

    def at_knots(self) -> "Contrast":
        return self[self.is_knot]

    def of(self, means: np.ndarray) -> np.ndarray:
        """Genes × times, and NaN where a cell that counts has no mean."""
        cells = np.flatnonzero(self.weights.any(axis=0))
        weights, means = self.weights[:, cells], means[:, cells]
        if (is_known := np.isfinite(means)).all():
            return means @ weights.T
        level = np.nansum(means, axis=1) / np.maximum(is_known.sum(axis=1), 1)
        values = np.where(is_known, means, level[:, None]) @ weights.T
        return np.where(~is_known @ abs(weights.T) > _MOST_UNKNOWN_SHARE, np.nan, values)

    def draws_on(self, marked: np.ndarray) -> np.ndarray:
        """Genes × times: whether any of a gene's marked cells counts there."""
        return np.isnan(self.of(np.where(marked, np.nan, 0)))

    def errors(self, estimates: CellMeans) -> tuple[np.ndarray, np.ndarray]:
        """Each time's own variance, and the loadings of the error that the times share."""
        uses, errors = np.count_nonzero(self.weights, axis=0), np.nan_to_num(estimates.errors)
        variances = errors[:, uses == 1] ** 2 @ (self.weights[:, uses == 1] ** 2).T
        shared = self.weights[:, uses > 0] @ np.nan_to_num(estimates.loadings[:, uses > 0])
        reused = self.weights[:, uses > 1] * errors[:, None, uses > 1]
        return variances, np.concatenate([shared, reused], axis=2)

    def change(self, means: np.ndarray) -> np.ndarray:
        return self.of(means) - self.origin(means)

    def origin(self, means: np.ndarray) -> np.ndarray:
        """Genes × 1: the value at the baseline, which is 0 for log ratios."""
        if self.baseline is None:
            return np.zeros((len(means), 1))
        return self[self.times == self.baseline].of(means)

    def from_baseline(self) -> "Contrast":
        if self.baseline is None:
            return self
        return replace(self, weights=self.weights - self.weights[self.times == self.baseline])

    def against(self, other: "Contrast") -> "Contrast":
        """The gaps to another course, at the times that both have."""
        times, ours, theirs = np.intersect1d(self.times, other.times, return_indices=True)
        has_free_times = self.is_knot.all() or other.is_knot.all()
        is_knot = (self.is_knot[ours] & other.is_knot[theirs]) | has_free_times
        is_knot[:1] = is_knot[-1:] = True
        baseline = None if self.baseline is None else baseline_among(times[is_knot])
        starts_at_zero = self.starts_at_zero and other.starts_at_zero
        gaps = self.weights[ours] - other.weights[theirs]
        return Contrast(times, gaps, is_knot, baseline, starts_at_zero)

    def with_origin(self) -> "Contrast":
        """Starting from the value 0 at time 0."""
        weights = np.pad(self.weights, ((1, 0), (0, 0)))
        baseline = None if self.baseline is None else 0.0
        return Contrast(np.r_[0, self.times], weights, np.r_[True, self.is_knot], baseline)


def baseline_among(times: np.ndarray) -> float:
    return 0.0 if 0 in times or not len(times) else float(times[0])


class Question(NamedTuple):
    name: str
    condition: str
    against: str
    contrast: Contrast


@dataclass(frozen=True)
class Comparisons:
    """Every condition's course, each treated condition's control, and the reference."""

    courses: Mapping[str, Contrast]
    controls: Mapping[str, str]
    reference: str

    @property
    def deciding_test(self) -> str:
        return "differs" if self.controls else "changes"

    def compared_with(self, name: str) -> str | None:
        other = self.controls.get(name) if self.controls else self.reference
        return None if other == name else other

    def starts_treated(self, name: str) -> bool:
        """Whether a condition meets its control only after time 0. Any gap is then a response."""
        if name not in self.controls:
            return False
        gaps = self.courses[name].against(self.courses[self.controls[name]])
        return bool((gaps.times > 0).all()) and not gaps.starts_at_zero

    def response(self, name: str) -> Contrast:
        """The gaps to the condition's control, or else its course itself."""
        if name not in self.controls:
            return self.courses[name]
        gaps = self.courses[name].against(self.courses[self.controls[name]])
        return gaps.with_origin() if self.starts_treated(name) else gaps

    @cached_property
    def responses(self) -> dict[str, Contrast]:
        """What is clustered: of every condition that is no control, at its knots."""
        names = (name for name in self.courses if name not in self.controls.values())
        return {name: self.response(name).at_knots() for name in names}

    def course_tests(self) -> Iterator[Question]:
        """The courses that are tested for being level."""
        for name, course in self.courses.items():
            yield Question("changes", name, BASELINE, course)
        for name, course in self.courses.items():
            if other := self.compared_with(name):
                gaps = (
                    self.responses[name] if self.controls else course.against(self.courses[other])
                )
                yield Question("differs", name, other, gaps)
        if len(set(self.controls.values())) > 1:
            for name, response in self.responses.items():
                if name != self.reference:
                    gaps = response.against(self.responses[self.reference])
                    yield Question("response_differs", name, self.reference, gaps)

    def time_contrasts(self) -> Iterator[Question]:
        """The courses whose every time is tested for being 0."""
        for name, course in self.courses.items():
            change = course.from_baseline()
            yield Question("changes", name, BASELINE, change[~change.is_zero])
            if other := self.compared_with(name):
                gaps = course.against(self.courses[other])
                against = f"the condition {other}" if other == BASELINE else other
                yield Question("differs", name, against, gaps[~gaps.is_zero])
