"""Whether subject 1 of one condition is subject 1 of another, going by the data."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from coexscale.genes.course import Course
from coexscale.genes.linear_model import Design
from coexscale.genes.scatter import FEWEST_GENES, Scatter

_CLEAR = 1.5  # times the scatter that labels explain by chance
_RELATED = 0.5  # the correlation of their effects in two conditions


def sample_groups(courses: Sequence[Course]) -> np.ndarray:
    """A number for each sample's condition. Samples that serve several conditions get another."""
    served = np.zeros((max(course.columns.max() for course in courses) + 1, len(courses)), bool)
    for number, course in enumerate(courses):
        served[course.columns, number] = True
    return np.unique(served, axis=0, return_inverse=True)[1]


def nesting_groups(
    values: np.ndarray, design: Design, labels: Sequence[str], groups: np.ndarray
) -> np.ndarray:
    """The samples' groups, merged where the same labels have the same effects.

    All groups are merged unless some clearly differ. `values` is from `informative_genes`, and
    `design` has the other covariates.
    """
    merged, is_nested = np.arange(groups.max() + 1), False
    levels = np.unique(labels, return_inverse=True)[1]
    indicators = np.eye(levels.max() + 1)[levels].T
    if len(values) < FEWEST_GENES or len(set(zip(groups, levels, strict=True))) == len(indicators):
        return np.zeros_like(groups)
    scatter = Scatter(values, design).with_equal_genes()
    by_group = [indicators[indicators @ (groups == k) > 0] * (groups == k) for k in merged]
    explained, df = scatter.squares_of(np.vstack(by_group))
    if df >= scatter.df:
        return np.zeros_like(groups)
    noise = max((scatter.total - explained) / (scatter.df - df), 1e-12)
    for first, second in combinations(range(len(merged)), 2):
        alike, alike_df = scatter.squares_of(indicators * np.isin(groups, (first, second)))
        apart, apart_df = scatter.squares_of(np.vstack([by_group[first], by_group[second]]))
        if not 0 < alike_df < apart_df or alike / alike_df < _CLEAR * noise:
            continue
        common, unlike = alike / alike_df, (apart - alike) / (apart_df - alike_df)
        # With effects of variance v and correlation r, these are noise + v·(1 ± r).
        if unlike > _CLEAR * noise and common - unlike < _RELATED * (common + unlike - 2 * noise):
            is_nested = True
        else:
            merged[merged == merged[second]] = merged[first]
    return merged[groups] * is_nested
