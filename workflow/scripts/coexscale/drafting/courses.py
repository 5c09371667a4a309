"""Forming time courses from the samples' groups and times, and choosing a control or reference."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from coexscale.drafting.account import Account
from coexscale.inputs.formats.vocabulary import words_of
from coexscale.inputs.messages import UnsettledError, choices, some
from coexscale.inputs.samples.condition_names import (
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
from coexscale.inputs.samples.sheet import FEWEST_TIMES


@dataclass(frozen=True)
class Courses:
    """`members` has each condition's samples. `starts_from` names whose time 0 it was given."""

    members: dict[str, list[int]]
    starts_from: dict[str, str]
    times: Sequence[float | None]

    def times_of(self, name: str) -> set[float | None]:
        return {self.times[sample] for sample in self.members[name]} - {None}

    @property
    def short(self) -> list[str]:
        return [name for name in self.members if len(self.times_of(name)) < FEWEST_TIMES]

    @property
    def unusable(self) -> list[str]:
        """The conditions with too few times. Two are enough if another condition has more."""
        short = self.short
        return [name for name in short if len(self.times_of(name)) < 2 or short == [*self.members]]


def form_courses(
    groups: Sequence[str], times: Sequence[float | None], headings: Sequence[str], start: str
) -> Courses:
    """Form the conditions. One without a time 0 shares another's, unless they may differ then."""
    members = defaultdict(list)
    for sample, group in enumerate(groups):
        members[group].append(sample)
    zeros = {name: [s for s in samples if times[s] == 0] for name, samples in members.items()}
    with_zero = [name for name in members if zeros[name]]
    starts = [name for name in with_zero if zeros[name] == members[name]]
    mocks = [name for name in with_zero if is_mock(name, members, headings)]
    sole = with_zero if len(with_zero) == 1 and are_treatments(members, headings) else []
    offered = [name for name in with_zero if name == start] if start else starts or mocks or sole
    starts_from = {}
    for name in members:
        if zeros[name] or not offered or all(times[sample] is None for sample in members[name]):
            continue
        # WT_LPS starts from WT_untreated, not from KO_untreated.
        shared = {other: len(parts_of(name) & parts_of(other)) for other in offered}
        source, *tied = (other for other in offered if shared[other] == max(shared.values()))
        if start or not (tied or may_differ_at_start(source, name, headings, bool(starts))):
            starts_from[name] = source
    kept = {
        name: zeros[starts_from[name]] + samples if name in starts_from else samples
        for name, samples in members.items()
        if name not in starts or name not in starts_from.values()
    }
    return Courses(kept, starts_from, times)


def draft_baseline(courses: Courses, headings: Sequence[str], account: Account) -> dict[str, Any]:
    """Propose the settings `control` and `reference` from the conditions' names."""
    stated, config = account.answers.control, dict[str, Any]()
    if stated in courses.members:
        return {"control": stated}
    if stated not in ("", "none"):
        message = (
            f"--control {stated}: there is no such condition. {choices(stated, courses.members)}"
        )
        raise UnsettledError(message, "control", [*courses.members][:4])
    mocks = {} if stated else paired_mocks(courses.members)
    if mocks and all(courses.times_of(name) <= courses.times_of(mocks[name]) for name in mocks):
        config["control"] = mocks
        pairs = some((f"`{mock}` for `{name}`" for name, mock in mocks.items()), mark="")
        account.say(f"control: {pairs}, going by their names")
        courses = replace(courses, members={name: courses.members[name] for name in mocks})
    names = list(courses.members)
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
    lacking = (
        "" if is_complete or not is_sole else " (it lacks some times, so it is not the control)"
    )
    account.say(f"reference: `{best}`, going by its name{lacking}")
    if is_sole and is_complete:
        account.offer("If it is a mock to measure the others against", "control", best)
    return config | {"reference": best}
