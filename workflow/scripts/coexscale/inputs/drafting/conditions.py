"""Which of the things that vary between samples make the conditions."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from coexscale.genes.scatter import Scatter
from coexscale.inputs.drafting.account import Account
from coexscale.inputs.drafting.courses import Courses, form_courses, is_inborn, names_a_baseline
from coexscale.inputs.drafting.factors import Factor
from coexscale.inputs.formats.numbers import is_number
from coexscale.inputs.messages import some
from coexscale.inputs.samples.words import is_numbering

_SUBJECT_CODE = re.compile(r"(d|p|m|s|pt|id|hd|sub|subj|don|pat)[_-]?\d+", re.IGNORECASE)


@dataclass
class Grouping:
    """The samples by time and by the factors chosen so far."""

    times: Sequence[float | None]
    chosen: list[Factor] = field(default_factory=list)
    open: list[Factor] = field(default_factory=list)  # those that cannot be placed yet

    @property
    def groups(self) -> list[str]:
        columns = [factor.as_names for factor in self.chosen]
        return ["_".join(filter(None, own[1:])) for own in zip(self.times, *columns, strict=True)]

    @property
    def cells(self) -> list[tuple[str, float | None]]:
        return list(zip(self.groups, self.times, strict=True))

    @property
    def courses(self) -> Courses:
        inborn = bool(self.chosen) and all(is_inborn([factor.name]) for factor in self.chosen)
        return form_courses(self.groups, self.times, inborn)

    def split_by(self, factor: Factor) -> "Grouping":
        return Grouping(self.times, [*self.chosen, factor])

    def is_split_by(self, factor: Factor) -> bool:
        return len(set(zip(self.cells, factor.values, strict=True))) > len(set(self.cells))


def is_subject_code(factor: Factor) -> bool:
    return all(map(_SUBJECT_CODE.fullmatch, factor.levels))


def choose_conditions(
    factors: Sequence[Factor],
    times: Sequence[float | None],
    scatter_of: Callable[[Grouping], Scatter],
    account: Account,
) -> Grouping:
    """Columns named like conditions come first, then other columns, then the words of labels."""
    grouping = Grouping(times)
    nuisances = [f for f in factors if f.role in ("replicate", "covariate")]
    rest = [f for f in factors if f not in nuisances and len(set(f.values)) > 1]
    rest.sort(key=lambda f: (f.role != "condition", f.is_word, is_numbering(f.values)))
    for factor in rest:
        if not any(times):
            is_condition = factor.role == "condition" and grouping.is_split_by(factor)
            recurs = len(factor.levels) < len(times) and grouping.is_split_by(factor)
            if recurs and not is_condition and not is_numbering(factor.values):
                grouping.open.append(factor)  # conditions or stages: the times will tell
        elif not grouping.is_split_by(factor):
            # Its groups have no time in common, as with a shared start and one treatment.
            is_plain = factor.role == "condition" or not is_numbering(factor.values)
            is_named = factor.role == "condition" or factor.is_word
            courses = grouping.split_by(factor).courses
            is_whole = not courses.short and "" not in courses.members
            is_condition = is_plain and is_named and is_whole and not grouping.chosen
        elif (verdict := _judge(factor, grouping, nuisances, scatter_of)) is None:
            if not any(_same_groups(factor, other) for other in grouping.open):
                _ask(factor, grouping.chosen, account)
            grouping.open.append(factor)
            continue
        else:
            is_condition = verdict
        if is_condition:
            grouping.chosen.append(factor)
    return grouping


def _judge(
    factor: Factor,
    grouping: Grouping,
    nuisances: Sequence[Factor],
    scatter_of: Callable[[Grouping], Scatter],
) -> bool | None:
    """Whether a factor that tells apart samples of one time is a condition. None if unclear."""
    split = grouping.split_by(factor)
    courses = split.courses
    in_short = sum(len(courses.members[name]) for name in courses.short)
    n_samples = len(factor.values)
    if factor.role == "condition":
        return True if len(courses.short) < len(courses.members) else None
    if len(factor.levels) > n_samples / 2 and courses.short:
        return False
    is_replicated = len(set(split.cells)) <= 0.75 * n_samples
    is_numbered = is_numbering(factor.values)
    if names_a_baseline(factor.levels) and not is_numbered:
        return True if in_short < n_samples / 2 else None
    if any(_same_groups(factor, other) for other in nuisances) or is_subject_code(factor):
        return False
    if courses.short:
        if factor.is_word and not is_numbered and in_short < n_samples / 2:
            return None
        return False
    if not is_numbered:
        return True if is_replicated or factor.is_word else None
    if not is_replicated:
        if not factor.is_word:  # 0 and 1, or 100 and 300, do not count replicates
            numbers = [int(level) for level in factor.levels if level.isdecimal()]
            return (
                None
                if numbers and not 1 <= min(numbers) <= max(numbers) <= 2 * len(numbers)
                else False
            )
        # A_0h and B_0h, with nothing else to go by, can be two treatments or two series.
        is_lettered = not any(map(is_number, factor.levels))
        return None if is_lettered and not grouping.chosen and not nuisances else False
    if not grouping.chosen and not all(map(is_number, factor.levels)):
        return True
    matters = scatter_of(grouping).explained_by(factor.values).ratio > 2
    return None if matters or not grouping.chosen else False


def _same_groups(a: Factor, b: Factor) -> bool:
    return (
        len(set(zip(a.values, b.values, strict=True))) == len(set(a.values)) == len(set(b.values))
    )


def _ask(factor: Factor, chosen: Sequence[Factor], account: Account) -> None:
    shown = "" if factor.is_word else f" ({some(factor.levels, 4)})"
    account.ask(
        f"Do the groups of {factor}{shown} stand for conditions, or for donors, batches or "
        "replicates?",
        condition=",".join(own.name for own in (*chosen, factor)),
        covariate=factor.name,
    )
