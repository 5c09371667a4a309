"""Forming time courses from the samples' groups and times, and choosing a control or reference."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from coexscale.drafting.account import Account
from coexscale.drafting.condition_names import (
    CONTROL,
    MOCK,
    WILD_TYPE,
    are_treatments,
    has_word,
    is_inborn,
    is_mock,
    may_differ_at_start,
    paired_mocks,
    parts_of,
)
from coexscale.drafting.factors import Factor
from coexscale.inputs.formats.vocabulary import words_of
from coexscale.inputs.messages import UnsettledError, choices, some
from coexscale.inputs.samples.sheet import FEWEST_TIMES


class Courses:
    """The time courses that the samples form if `factors` make the conditions.

    `groups` has each sample's own condition, and `members` each condition's samples. These include
    the time 0 that it shares with the condition in `starts_from`. `start` is the flag --start.
    """

    def __init__(self, times: list[float | None], start: str, factors: Sequence[Factor]) -> None:
        self.times, self.start, self.factors = times, start, factors
        self.headings = [factor.name for factor in factors]
        names = ([factor.as_names[sample] for factor in factors] for sample in range(len(times)))
        self.groups = ["_".join(filter(None, parts)) for parts in names]
        self.members: dict[str, list[int]] = {}
        for sample, group in enumerate(self.groups):
            self.members.setdefault(group, []).append(sample)
        self.starts_from: dict[str, str] = {}
        self._share_starts()

    def _share_starts(self) -> None:
        """Give a condition without a time 0 another's, unless the two may differ then."""
        members, headings, start = self.members, self.headings, self.start
        zeros = {name: [s for s in members[name] if self.times[s] == 0] for name in members}
        with_zero = [name for name in members if zeros[name]]
        starts = [name for name in with_zero if zeros[name] == members[name]]
        mocks = [name for name in with_zero if is_mock(name, members, headings)]
        sole = with_zero if len(with_zero) == 1 and are_treatments(members, headings) else []
        offered = [n for n in with_zero if n == start] if start else starts or mocks or sole
        for name in members:
            if zeros[name] or not offered or not self.times_of(name):
                continue
            # WT_LPS starts from WT_untreated, not from KO_untreated.
            shared = {other: len(parts_of(name) & parts_of(other)) for other in offered}
            source, *tied = (other for other in offered if shared[other] == max(shared.values()))
            if start or not (tied or may_differ_at_start(source, name, headings, bool(starts))):
                self.starts_from[name] = source
                members[name][:0] = zeros[source]
        for name in set(starts) & set(self.starts_from.values()):
            del members[name]

    def by(self, *factors: Factor) -> "Courses":
        return Courses(self.times, self.start, factors)

    def times_of(self, name: str) -> set[float | None]:
        return {self.times[sample] for sample in self.members[name]} - {None}

    def cells(self, *factors: Factor) -> np.ndarray:
        """Number the samples. Those with the same group, time and `factors` share a number."""
        keys = zip(self.groups, self.times, *(factor.values for factor in factors), strict=True)
        numbers: dict[object, int] = {}
        return np.array([numbers.setdefault(key, len(numbers)) for key in keys])

    def n_cells(self, *factors: Factor) -> int:
        return int(self.cells(*factors).max()) + 1

    def is_split_by(self, factor: Factor) -> bool:
        return self.n_cells(factor) > self.n_cells()

    @property
    def is_replicated(self) -> bool:
        return self.n_cells() <= 0.75 * len(self.times)

    @property
    def short(self) -> list[str]:
        return [name for name in self.members if len(self.times_of(name)) < FEWEST_TIMES]


def draft_baseline(courses: Courses, account: Account) -> dict[str, Any]:
    """Propose the settings `control` and `reference` from the conditions' names."""
    names, headings = list(courses.members), courses.headings
    stated, config = account.answers.control, dict[str, Any]()
    if stated in names:
        return {"control": stated}
    if stated not in ("", "none"):
        message = f"--control {stated}: there is no such condition. {choices(stated, names)}"
        raise UnsettledError(message, "control", names[:4])
    mocks = {} if stated else paired_mocks(names)
    if mocks and all(courses.times_of(name) <= courses.times_of(mocks[name]) for name in mocks):
        config["control"] = mocks
        pairs = some((f"`{mock}` for `{name}`" for name, mock in mocks.items()), mark="")
        account.say(f"control: {pairs}, going by their names")
        names = list(mocks)
    common = set.intersection(*(set(words_of(name)) for name in names))
    # WT beside WT_inhibited has no word of its own.
    words = {n: [word for word in words_of(n) if word not in common] or words_of(n) for n in names}
    marks = {n: sum(has_word(word, MOCK, CONTROL, WILD_TYPE) for word in words[n]) for n in names}
    ranks = [(marks[name], -len(words[name])) for name in names]
    best = names[ranks.index(max(ranks))]
    if len(names) < 2 or not marks[best] or ranks.count(max(ranks)) > 1:
        return config
    like_mocks = [name for name in names if has_word(" ".join(words[name]), MOCK, CONTROL)]
    is_sole = like_mocks == [best] and not (config or stated)
    is_complete = not any(courses.times_of(name) - courses.times_of(best) for name in names)
    is_treated = not is_inborn([*headings, *(word for name in names for word in words[name])])
    if is_sole and is_complete and is_treated and is_mock(best, names, headings):
        account.say(f"control: `{best}`, going by its name: the others are measured against it")
        account.offer("If it is not a mock, and should be clustered too", "control", "none")
        return {"control": best}
    lacking = " (it lacks some times, so it is not the control)" * (is_sole and not is_complete)
    account.say(f"reference: `{best}`, going by its name{lacking}")
    if is_sole and is_complete:
        account.offer("If it is a mock to measure the others against", "control", best)
    return config | {"reference": best}
