"""The covariates of the sample sheet as a design, if they can be told from time and condition."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from coexscale.genes.course import Course
from coexscale.genes.findings import DesignError, Findings
from coexscale.genes.linear_model import Design, within_cells


def find_cells(courses: Sequence[Course], n_samples: int) -> np.ndarray:
    """Each sample's set of replicates, numbered from 0. Sets that share a sample are one."""
    cells = np.arange(n_samples)
    for course in courses:
        for time in np.unique(course.times):
            joined = cells[course.columns[course.times == time]]
            cells[np.isin(cells, joined)] = joined.min()
    for course in courses:
        if len(set(cells[course.columns])) < len(set(course.times)):
            raise DesignError("shared_at_two_times", name=course.condition)
    return np.unique(cells, return_inverse=True)[1]


def build_design(
    cells: np.ndarray,
    covariates: Mapping[str, Sequence[str]],
    courses: Sequence[Course],
    findings: Findings,
) -> Design:
    """`covariates` has the sheet's text for each sample."""
    blocks = [np.zeros((len(cells), 0))]
    for name, texts in sorted(covariates.items()):
        if len(set(texts)) == 1:
            findings.add("constant_covariate", name=name, value=texts[0])
            continue
        columns = _columns(name, texts, findings)
        basis = within_cells(cells, columns)
        if not basis.size:
            raise DesignError("confounded", name=name)
        hidden = columns - columns @ basis @ basis.T
        if mixed := [
            c.condition for c in courses if np.ptp(hidden[c.columns], axis=0).max() > 1e-6
        ]:
            findings.add("partly_confounded", name=name, conditions=mixed)
        blocks.append(columns)
    design = Design.of(cells, np.hstack(blocks))
    if design.covariates.size and design.residual_df < 1:
        raise DesignError("no_replicates_left", names=list(covariates))
    return design


def check_baselines(courses: Sequence[Course], findings: Findings) -> None:
    first = min(courses, key=lambda course: (course.baseline != 0, course.baseline))
    earliest = {"first": first.condition, "earliest": first.baseline}
    for course in courses:
        start = {"time": course.baseline, "unit": course.typed_unit}
        if course.baseline != first.baseline:
            findings.add(
                "late_baseline",
                course.condition,
                **start,
                **earliest,
                earliest_unit=first.typed_unit,
            )
        elif course.baseline:
            findings.add("no_time_zero", course.condition, **start)


def _columns(name: str, texts: Sequence[str], findings: Findings) -> np.ndarray:
    """Whole numbers label groups, as in donor 1, 2 and 3. Other numbers are measurements."""
    if all(re.fullmatch(r"-?\d+(\.\d+)?", text) for text in texts):
        numbers = np.array(texts, float)
        if (numbers % 1).any() and np.ptp(numbers):
            findings.add("decimal_covariate", name=name)
            return ((numbers - numbers.mean()) / numbers.std())[:, None]
    levels, level = np.unique(texts, return_inverse=True)
    return np.eye(len(levels))[level]
