"""The mean and the quartiles of each group of genes, in each condition and at each time."""

import warnings
from collections.abc import Iterator, Sequence

import numpy as np

from coexscale.pipeline.answer.groups import Group
from coexscale.profiles import cluster_means
from coexscale.results.courses import courses_of
from coexscale.results.run_tables import RunTables


def analyse(run: RunTables, groups: Sequence[Group], condition: str | None) -> Iterator[dict]:
    courses = courses_of(run, condition, run.model.genes)
    for group in groups:
        for course in courses:
            profiles = course.profiles[np.sort(group.rows)]
            mean = cluster_means(profiles, np.zeros(len(profiles), int))[0]
            quantile = np.nanquantile if np.isnan(profiles).any() else np.quantile
            with warnings.catch_warnings(action="ignore"):  # of a time without values
                low, high = quantile(profiles, [0.25, 0.75], axis=0) + 0 * mean
            key = {"cluster": group.name, "condition": course.condition, "time": course.times}
            yield key | {"low": low, "mean": mean, "high": high}
