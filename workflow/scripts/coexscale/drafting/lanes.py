"""Samples that are one library, read in several lanes or injected several times."""

import re
from collections.abc import Sequence

import numpy as np

from coexscale.drafting.account import Account
from coexscale.drafting.courses import Courses
from coexscale.drafting.expression import DraftSample
from coexscale.drafting.factors import Factor
from coexscale.genes.scatter import counting_noise_ratio
from coexscale.inputs.formats.vocabulary import words_of
from coexscale.inputs.samples.spelling import technical_mark, without_technical_mark

_MOST_LANE_NOISE = 2  # as a multiple of counting noise; separate libraries differ by more


def propose_libraries(
    samples: Sequence[DraftSample],
    factors: Sequence[Factor],
    asked_for: Sequence[Factor],
    courses: Courses,
    counts: np.ndarray | None,
    account: Account,
) -> Factor | None:
    """Return the factor that names each sample's library, if there are technical replicates.

    The samples' names suggest the libraries. Unless the names say `tech`, the `counts` of one
    library must then differ by little more than counting noise.
    """
    marks = [f for f in factors if _marks_lanes(f) and courses.is_split_by(f)]
    stems = [without_technical_mark(sample.name) for sample in samples]
    proposals = [f for f in factors if {"library", "lib", "biosample"} & set(words_of(f.name))]
    if has_marked_names := stems != [sample.name for sample in samples]:
        proposals.append(Factor("library", "the headings", stems))
    if marks:
        others = [f for f in factors if len(f.levels) < len(samples)]
        others = [f for f in others if not any(map(f.groups_like, marks))]
        numbers = courses.cells(*others)
        proposals.append(Factor("library", "", [f"library{number + 1}" for number in numbers]))
    is_called_so = any("tech" in (f.levels[0] if f.is_word else f.name).lower() for f in marks)
    for library in proposals:
        count = courses.n_cells(library)
        is_whole = all(library.values) and courses.n_cells(library, *asked_for) == count
        if count == len(samples) or not is_whole:
            continue
        if counts is None:
            is_technical = has_marked_names and len(set(stems)) < len(stems)
        else:
            is_technical = counting_noise_ratio(counts, courses.cells(library)) < _MOST_LANE_NOISE
        if is_technical or is_called_so:
            source = marks[0] if marks else library
            account.say(f"technical replicates: {source}; the samples are {count} libraries")
            return library
    for mark in marks if counts is None or is_called_so else ():
        account.notes.warn("like_technical_replicates", factor=str(mark))
    return None


def _marks_lanes(factor: Factor) -> bool:
    words = words_of(factor.name)
    is_named = any(re.fullmatch(r"tech(nical|rep\w*)?|lanes?|injections?", word) for word in words)
    return len(factor.levels) > 1 and (is_named or all(map(technical_mark, factor.levels)))
