"""From each sample's group and time to conditions: shared starts, the control, the reference."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from coexscale.inputs.formats.vocabulary import INBORN, MOCKS, words_of
from coexscale.inputs.samples.sheet import FEWEST_TIMES

_MOCK = re.compile(MOCKS)
_CONTROL = re.compile(r"controls?|ctrl?|ctl|con")
_WILD_TYPE = re.compile(r"wt|wild|wildtype|parental|healthy|normal|chow|scr(ambled?)?|col")
_ALTERED = re.compile(rf"{INBORN}|ko|kd|oe|mut|knock\w*|null|si|sh|patients?|cases?|tumou?r")


@dataclass(frozen=True)
class Courses:
    """`members` has each condition's samples, and `lenders` the group whose start it was given."""

    members: dict[str, list[int]]
    lenders: dict[str, str]
    times: Sequence[float | None]

    def times_of(self, name: str) -> set[float | None]:
        return {self.times[sample] for sample in self.members[name]} - {None}

    @property
    def short(self) -> list[str]:
        return [name for name in self.members if len(self.times_of(name)) < FEWEST_TIMES]

    @property
    def unusable(self) -> list[str]:
        """Two times are enough beside a whole course."""
        short = self.short
        return [name for name in short if len(self.times_of(name)) < 2 or short == [*self.members]]


def form_courses(groups: Sequence[str], times: Sequence[float | None], is_inborn: bool) -> Courses:
    """A group without a time 0 gets that of another, unless the groups differ from the start."""
    members = defaultdict(list)
    for sample, group in enumerate(groups):
        members[group].append(sample)
    zeros = {name: [s for s in own if times[s] == 0] for name, own in members.items()}
    starts = [name for name, own in members.items() if len(zeros[name]) == len(own)]
    having = [name for name in members if zeros[name]]
    mocks = [name for name in having if _has(name, _MOCK) or _has(name, _CONTROL)]
    offered = starts or mocks or (having if len(having) == 1 else [])
    lenders = {}
    for name in members:
        is_timed = any(times[sample] is not None for sample in members[name])
        if zeros[name] or not (offered and is_timed) or (is_inborn and not starts):
            continue
        # WT_LPS starts from WT_untreated, not from KO_untreated.
        shared = {other: len(set(_parts(name)) & set(_parts(other))) for other in offered}
        best = [other for other in offered if shared[other] == max(shared.values())]
        is_wild = _has(best[0], _WILD_TYPE) and not _has(name, _WILD_TYPE) and not starts
        if len(best) == 1 and not is_wild:
            lenders[name] = best[0]
    used_up = set(starts) & set(lenders.values())
    kept = {
        name: zeros.get(lenders[name], []) + own if name in lenders else own
        for name, own in members.items()
        if name not in used_up
    }
    return Courses(kept, lenders, times)


def names_a_baseline(levels: Iterable[str]) -> bool:
    return any(_has(level, kind) for level in levels for kind in (_MOCK, _CONTROL, _WILD_TYPE))


def is_inborn(texts: Iterable[str]) -> bool:
    """Whether headings or values speak of genotypes or diagnoses rather than treatments."""
    return any(_has(text, _ALTERED) or re.match(r"s[ih][A-Z]", text) for text in texts)


def propose_baseline(courses: Courses, headings: Sequence[str]) -> tuple[str, str, str] | None:
    """`control` or `reference`, the condition, and the reason."""
    names = list(courses.members)
    common = set.intersection(*(set(words_of(name)) for name in names))
    own = {name: [word for word in words_of(name) if word not in common] for name in names}

    def marks(name: str, *kinds: re.Pattern[str]) -> int:
        return sum(any(kind.fullmatch(word) for kind in kinds) for word in own[name])

    def rank(name: str) -> tuple[int, int]:
        return marks(name, _MOCK, _CONTROL, _WILD_TYPE), -len(own[name])

    for name in names:  # WT beside WT_inhibited
        own[name] = own[name] or words_of(name)
    best = max(names, key=rank)
    if len(names) < 2 or not rank(best)[0] or [*map(rank, names)].count(rank(best)) > 1:
        return None
    mocks = [name for name in names if marks(name, _MOCK, _CONTROL)]
    if mocks != [best] or is_inborn([*headings, *(word for name in names for word in own[name])]):
        return "reference", best, "going by its name"
    if any(courses.times_of(name) - courses.times_of(best) for name in names):
        return "reference", best, "since it is named like a mock but lacks times of the others"
    return "control", best, "going by its name: the others are measured against it, time for time"


def pair_with_mocks(courses: Courses) -> dict[str, str]:
    """Each treated condition's own mock, as `KO_mock` is that of `KO_virus`. Else nothing."""
    groups = {
        name: {part for part in _parts(name) if not _has(part, _MOCK)} for name in courses.members
    }
    # Not `ctrl`, which beside a treatment can be the wild type.
    mocks = [name for name in groups if _has(name, _MOCK)]
    pairs = {}
    for name in (name for name in groups if name not in mocks):
        fitting = [mock for mock in mocks if groups[mock] and groups[mock] < set(_parts(name))]
        if len(fitting) != 1 or courses.times_of(name) - courses.times_of(fitting[0]):
            return {}
        pairs[name] = fitting[0]
    return pairs if len(mocks) > 1 and set(pairs.values()) == set(mocks) else {}


def _parts(name: str) -> list[str]:
    return re.split(r"[\W_]+", name.lower())


def _has(text: str, pattern: re.Pattern[str]) -> bool:
    return any(map(pattern.fullmatch, words_of(text)))
