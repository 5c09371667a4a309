"""Which of the things that vary between samples make the conditions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from coexscale.drafting.account import Account, Option
from coexscale.drafting.courses import Courses, form_courses
from coexscale.drafting.factors import Factor
from coexscale.genes.linear_model import Design
from coexscale.genes.scatter import Scatter, could_be_subjects
from coexscale.inputs.messages import some
from coexscale.inputs.samples.condition_names import is_inborn, names_a_baseline
from coexscale.inputs.samples.words import are_counted, is_numbering

_SUBJECT_CODE = re.compile(r"(d|p|m|s|pt|id|hd|sub|subj|don|pat)[_-]?\d+", re.IGNORECASE)


@dataclass
class Grouping:
    """The samples, grouped by time and by the factors chosen as conditions so far."""

    times: Sequence[float | None]
    start: str  # the flag --start
    chosen: list[Factor] = field(default_factory=list)
    undecided: list[Factor] = field(default_factory=list)  # conditions, or perhaps replicates

    @property
    def groups(self) -> list[str]:
        columns = [factor.as_names for factor in self.chosen]
        return ["_".join(filter(None, row[1:])) for row in zip(self.times, *columns, strict=True)]

    @property
    def cells(self) -> list[tuple[str, float | None]]:
        return list(zip(self.groups, self.times, strict=True))

    @property
    def courses(self) -> Courses:
        return form_courses(self.groups, self.times, [f.name for f in self.chosen], self.start)

    @property
    def design(self) -> Design:
        return Design.of_cells(np.array(self.numbered()))

    @property
    def is_replicated(self) -> bool:
        return len(set(self.cells)) <= 0.75 * len(self.times)

    def numbered(self, *factors: Factor) -> list[int]:
        """Number the samples. Those with the same group, time and `factors` share a number."""
        keys = list(zip(self.cells, *(factor.values for factor in factors), strict=True))
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        return [numbers[key] for key in keys]

    def by(self, *factors: Factor) -> "Grouping":
        return replace(self, chosen=list(factors), undecided=[])

    def is_split_by(self, factor: Factor) -> bool:
        return max(self.numbered(factor)) > max(self.numbered())


def is_subject_code(factor: Factor) -> bool:
    return all(map(_SUBJECT_CODE.fullmatch, factor.levels))


def choose_conditions(
    factors: Sequence[Factor], grouping: Grouping, logs: np.ndarray, account: Account
) -> None:
    """Add to `grouping` the factors that are conditions, and ask about the unclear ones.

    Columns named like conditions are tried first, then other columns, then the words of labels.
    """
    nuisances = [f for f in factors if f.role in ("replicate", "covariate")]
    rest = [f for f in factors if f not in nuisances and len(set(f.values)) > 1]
    rest.sort(
        key=lambda f: (
            f.role != "condition",
            f.is_word,
            is_numbering(f.values),
            are_counted(f.levels),
        )
    )
    for factor in rest:
        if any(grouping.times):
            verdict = _is_condition(factor, grouping, nuisances, logs)
        else:  # a recurring word is a condition or a stage, which only the times can settle
            recurs = len(factor.levels) < len(factor.values) and not is_numbering(factor.values)
            is_open = grouping.is_split_by(factor) and (recurs or factor.role == "condition")
            verdict = is_open and (factor.role == "condition" or None)
        if verdict:
            grouping.chosen.append(factor)
        elif verdict is None and not any(map(factor.groups_like, grouping.undecided)):
            grouping.undecided.append(factor)
    everything = [*grouping.chosen, *grouping.undecided]
    if any(grouping.times) and not grouping.by(*everything).is_replicated:
        # With no replicates left, the plain words of one factor may be the names of donors.
        for factor in list(grouping.chosen):
            others = grouping.by(*(other for other in everything if other is not factor))
            is_named = names_a_baseline(factor.levels) or is_inborn(factor.levels)
            if factor.role != "condition" and not is_named:
                times = np.array(grouping.times, float)
                if could_be_subjects(Scatter(logs, others.design), factor.values, times):
                    grouping.chosen.remove(factor)
                    grouping.undecided.append(factor)
    if grouping.undecided and all(time is not None for time in grouping.times):
        _ask(grouping, account)


def _is_condition(
    factor: Factor, grouping: Grouping, nuisances: Sequence[Factor], logs: np.ndarray
) -> bool | None:
    """Whether a factor is a condition, or None if it could as well mark the replicates."""
    split = grouping.by(*grouping.chosen, factor)
    courses, is_numbered = split.courses, is_numbering(factor.values)
    is_mostly_whole = sum(len(courses.members[n]) for n in courses.short) < len(factor.values) / 2
    if not grouping.is_split_by(factor):
        # Its groups have no time in common, as with a shared start and one treatment.
        is_named = factor.role == "condition" or (factor.is_word and not is_numbered)
        is_whole = all(courses.times_of(name) == {0} for name in courses.short)
        return is_named and is_whole and not ("" in courses.members or grouping.chosen)
    if factor.role == "condition":
        if (
            grouping.chosen
            and len(courses.members) == len(factor.levels)
            and not split.is_replicated
        ):
            return None  # several strains of each genotype may be its replicates
        return len(courses.short) < len(courses.members) or None
    if names_a_baseline(factor.levels) and not is_numbered:
        return is_mostly_whole or (None if len(factor.levels) <= len(factor.values) / 2 else False)
    if any(map(factor.groups_like, nuisances)) or is_subject_code(factor):
        return False
    if courses.short:
        return None if is_mostly_whole and not is_numbered else False
    if not is_numbered:
        return split.is_replicated or factor.is_word or None
    is_lettered = not re.search(r"\d", "".join(factor.levels))
    if not split.is_replicated:
        # A_0h and B_0h, with nothing else to go by, can be two treatments or two series.
        is_alone = not grouping.chosen and not nuisances
        return None if (is_alone if is_lettered else not are_counted(factor.levels)) else False
    if not grouping.chosen and factor.numbers is None:
        return True
    matters = Scatter(logs, grouping.design).explained_by(factor.values).ratio > 2
    return None if matters or not (grouping.chosen and are_counted(factor.levels)) else False


def _ask(grouping: Grouping, account: Account) -> None:
    unclear, options = grouping.undecided[:3], []
    for size in range(len(unclear), 0, -1):
        for picked in combinations(unclear, size):
            split = grouping.by(*grouping.chosen, *picked)
            reading = f"if the conditions are {some(split.courses.members, 4)}"
            options.append(Option(reading, "condition", ",".join(f.name for f in split.chosen)))
    names = ",".join(factor.name for factor in unclear)
    options.append(Option("if they are donors or batches", "covariate", names))
    if all(is_numbering(factor.values) for factor in unclear):
        settled = ",".join(factor.name for factor in grouping.chosen) or "none"
        options.append(Option("if they only number the replicates", "condition", settled))
    shown = (f"{f}{f' ({some(f.levels, 4)})' * (not f.is_word)}" for f in unclear)
    account.ask(
        f"Do the groups of {' and '.join(shown)} stand for conditions, or for donors, batches or "
        "replicates?",
        *options,
    )
