"""Warnings about a sample sheet whose names or further columns suggest a mistake."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from coexscale.genes.course import Course
from coexscale.inputs.formats.quantities import is_no_sample
from coexscale.inputs.formats.vocabulary import MOCKS, meaning, words_of
from coexscale.inputs.samples.labels import look_like_ids
from coexscale.inputs.samples.roles import controls_of, needs_curves, unused_columns
from coexscale.notes import Notes
from coexscale.settings import Settings

_MEASUREMENTS = {"age", "rin", "bmi", "weight", "pmi", "dv", "score"}


def check_sheet(
    labels: list[str],
    further: Mapping[str, list[str]],
    courses: list[Course],
    settings: Settings,
    notes: Notes,
) -> None:
    non_samples = list(filter(is_no_sample, labels))
    if 0 < len(non_samples) < len(labels):
        notes.warn("like_no_samples", labels=non_samples)
    sizes = {course.condition: list(Counter(course.times).values()) for course in courses}
    lacks_curves = settings["time_model"] == "points" and needs_curves(list(sizes.values()))
    for course in courses:
        if not course.unit and look_like_ids(course.times.tolist()):
            times = [f"{time:.10g}" for time in np.unique(course.times)]
            notes.warn("times_like_ids", course.condition, times=times)
        if lacks_curves and needs_curves([sizes[course.condition]]):
            notes.warn("dense_without_curve", course.condition)
    treated = controls_of(settings, [course.condition for course in courses])
    mocks = [name for name in treated if any(re.fullmatch(MOCKS, word) for word in words_of(name))]
    if mocks and isinstance(settings["control"], str):
        notes.warn("mock_is_clustered", names=mocks, control=settings["control"])
    for name in settings["covariates"]:
        texts = set(further[name])
        is_line = name in settings["numeric_covariates"] or not all(map(str.isdecimal, texts))
        if not is_line and len(texts) > 2 and _MEASUREMENTS & set(words_of(name)):
            notes.warn("measurement_as_groups", name=name)
    unused = [name for name in unused_columns(further, settings) if meaning(name) != "replicate"]
    if unused := [name for name in unused if _splits_replicates(further[name], courses)]:
        notes.info("unused_columns", names=unused)


def _splits_replicates(texts: Sequence[str], courses: Sequence[Course]) -> bool:
    return any(
        len({(time, texts[k]) for time, k in zip(course.times, course.columns, strict=True)})
        > len(set(course.times))
        for course in courses
    )
