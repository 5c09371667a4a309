"""Samples that are one library, read in several lanes or injected several times."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from coexscale.genes.scatter import counting_noise_ratio
from coexscale.inputs.drafting.account import Account
from coexscale.inputs.drafting.conditions import Grouping
from coexscale.inputs.drafting.factors import DraftSample, Factor
from coexscale.inputs.formats.vocabulary import words_of
from coexscale.inputs.samples.libraries import technical_mark, without_technical_mark

_MOST_LANE_NOISE = 2  # times that of counting; separate libraries of well counted genes have more


@dataclass(frozen=True)
class Lanes:
    library: Factor
    numbers: np.ndarray  # each sample's library, from 0

    @property
    def first_columns(self) -> np.ndarray:
        return np.unique(self.numbers, return_index=True)[1]

    def per_library(self, factors: Sequence[Factor]) -> list[Factor]:
        """Those that are the same throughout each library."""
        return [
            replace(factor, values=[factor.values[column] for column in self.first_columns])
            for factor in factors
            if len(set(zip(self.numbers, factor.values, strict=True))) == len(self.first_columns)
            and factor.values != self.library.values
        ]

    def per_column(self, factors: Sequence[Factor]) -> list[Factor]:
        return [replace(f, values=[f.values[number] for number in self.numbers]) for f in factors]


def find_lanes(
    samples: Sequence[DraftSample],
    factors: Sequence[Factor],
    asked_for: Sequence[Factor],
    grouping: Grouping,
    values: np.ndarray,
    kind: str,
    account: Account,
) -> Lanes | None:
    """Names propose the libraries, and counts must then differ only as repeated readings do."""
    marks = [f for f in factors if _marks_lanes(f) and grouping.is_split_by(f)]
    stems = [without_technical_mark(sample.name) for sample in samples]
    proposals = [f for f in factors if {"library", "lib", "biosample"} & set(words_of(f.name))]
    if has_marked_names := stems != [sample.name for sample in samples]:
        proposals.append(Factor("library", "the headings", stems))
    if marks:
        others = [f.values for f in factors if f not in marks and len(f.levels) < len(samples)]
        keys = list(zip(grouping.cells, *others, strict=True))
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys), 1)}
        proposals.append(Factor("library", "", [f"library{numbers[key]}" for key in keys]))
    is_called_technical = any(
        "tech" in (f.levels[0] if f.is_word else f.name).lower() for f in marks
    )
    for library in proposals:
        pairs = [str(pair) for pair in zip(grouping.cells, library.values, strict=True)]
        lanes = Lanes(library, np.unique(pairs, return_inverse=True)[1])
        count = len(lanes.first_columns)
        if count == len(samples) or not all(library.values):
            continue
        if len(lanes.per_library(asked_for)) < len(asked_for):
            continue
        if kind == "counts":
            noise = counting_noise_ratio(values, lanes.numbers)
            is_technical = noise < _MOST_LANE_NOISE
        else:
            is_technical = has_marked_names and len(set(stems)) < len(stems)
        if is_technical or is_called_technical:
            source = marks[0] if marks else library
            account.say(f"technical replicates: {source}; the samples are {count} libraries")
            return lanes
    for mark in marks if kind != "counts" else ():
        account.notes.warn(
            f"{mark} may mark technical replicates, which make the tests too confident. If so, "
            "give the libraries a column of the sheet, and name it under `technical_replicates`."
        )
    return None


def _marks_lanes(factor: Factor) -> bool:
    words = words_of(factor.name)
    is_named = any(re.fullmatch(r"tech(nical|rep\w*)?|lanes?|injections?", word) for word in words)
    return len(factor.levels) > 1 and (is_named or all(map(technical_mark, factor.levels)))
