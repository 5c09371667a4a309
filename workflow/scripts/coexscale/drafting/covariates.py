"""Choosing the covariates among the factors that are not conditions."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from coexscale.drafting.account import Account
from coexscale.drafting.conditions import Grouping, is_subject_code
from coexscale.drafting.factors import Factor
from coexscale.genes.linear_model import Design
from coexscale.genes.scatter import Scatter
from coexscale.inputs.formats.vocabulary import words_of
from coexscale.inputs.samples.words import is_numbering

_LEAST_SCATTER_RATIO = 1.5  # times the scatter that a grouping explains by chance
_COUNT = re.compile(r"(r|rep\w*)?\d+[a-d]?|[a-z]", re.IGNORECASE)
_QUANTITIES = {"age", "rin", "bmi", "weight", "pmi"}
_UNIQUE = "differs for each sample"
_CONFOUNDED = "does not vary between replicates"
_REPEATS = "repeats a covariate"


def is_measured(factor: Factor) -> bool:
    """Whether it is a quantity, such as RNA quality or age, and not a set of labels."""
    if factor.numbers is None or len(factor.levels) < 3:
        return False
    is_decimal = not all(map(str.isdecimal, factor.levels))
    return is_decimal or bool(_QUANTITIES & set(words_of(factor.name)))


def _design_of(grouping: Grouping, covariates: Sequence[Factor]) -> Design:
    blocks = [
        np.array([f.numbers]).T if is_measured(f) else np.array(f.values)[:, None] == f.levels
        for f in covariates
    ]
    return grouping.design.adjusted_for(np.hstack([np.zeros((len(grouping.times), 0)), *blocks]))


def choose_covariates(
    factors: Sequence[Factor],
    asked_for: Sequence[Factor],
    grouping: Grouping,
    library: Factor | None,
    logs: np.ndarray,
    account: Account,
) -> tuple[list[Factor], list[Factor]]:
    """Return the covariates, and the donors or batches that are confounded with the design.

    A covariate is named like a donor or batch, or is a grouping that the replicates clearly follow.
    Confounded factors stay in the sample sheet, so that the run can warn of them.
    """
    # One lane stands for its library, since the others would pass for a donor's samples.
    numbers = grouping.numbered(library) if library else list(range(len(grouping.times)))
    first = np.unique(numbers, return_index=True)[1]
    factors = [f for f in factors if f is not library and f.at(first[numbers]) == f]
    factors, asked_for = ([f.at(first) for f in group] for group in (factors, asked_for))
    times = [grouping.times[sample] for sample in first]
    grouping = Grouping(times, grouping.start, [factor.at(first) for factor in grouping.chosen])
    may_guess, logs = "none" not in account.answers.covariate, logs[:, first]
    chosen: list[Factor] = []
    confounded: list[Factor] = []
    unused: dict[str, list[str]] = defaultdict(list)
    replicates: list[Factor] = []
    rest = sorted(factors, key=lambda f: (f.role != "covariate", f.is_word, -len(f.levels)))
    for factor in (*asked_for, *rest):
        if len(set(factor.values)) < 2:
            continue
        is_named = factor in asked_for or (factor.role == "covariate" and may_guess)
        if obstacle := _obstacle(factor, grouping, chosen):
            if is_named and obstacle == _CONFOUNDED:
                confounded.append(factor)
                account.say(f"{factor} cannot be adjusted for, since it {obstacle}")
            elif is_named and obstacle != _REPEATS and (factor in asked_for or obstacle != _UNIQUE):
                account.notes.warn("cannot_adjust", factor=str(factor), obstacle=obstacle)
            elif not factor.is_word or obstacle not in (_REPEATS, _CONFOUNDED, _UNIQUE):
                unused[obstacle].append(str(factor))
            continue
        covariate = (factor, "") if is_named else None
        if not covariate and may_guess:
            covariate = _shown_by_data(
                factor, grouping, Scatter(logs, _design_of(grouping, chosen))
            )
        if covariate:
            adjusted, evidence = covariate
            chosen.append(adjusted)
            account.say(f"covariate: {factor}{evidence}")
        elif factor.role == "replicate" or (factor.is_word and is_numbering(factor.values)):
            replicates.append(factor)
        else:
            unused["only tells replicates apart"].append(str(factor))
    if replicates:
        account.say(f"replicates: {'; '.join(dict.fromkeys(map(str, replicates)))}")
    for reason, names in unused.items():
        account.say(f"unused, as it {reason}: {'; '.join(dict.fromkeys(names))}")
    return [f.at(numbers) for f in chosen], [f.at(numbers) for f in confounded]


def _obstacle(factor: Factor, grouping: Grouping, chosen: Sequence[Factor]) -> str:
    """Return why a factor cannot be adjusted for, or "" if it can."""
    if len(factor.levels) == len(factor.values) and not is_measured(factor):
        return _UNIQUE
    if not grouping.is_split_by(factor):
        return _CONFOUNDED
    if not all(factor.values):
        return "is blank for some samples"
    before, after = _design_of(grouping, chosen), _design_of(grouping, [*chosen, factor])
    if after.residual_df == before.residual_df:
        return _REPEATS
    return "leaves no replicates" if after.residual_df < 1 else ""


def _shown_by_data(
    factor: Factor, grouping: Grouping, scatter: Scatter
) -> tuple[Factor, str] | None:
    """Return the factor, perhaps nested in the conditions, and the evidence that it matters."""
    if is_measured(factor):
        return None
    # Replicate 1 of one condition need not be replicate 1 of another.
    pairs = zip(grouping.groups, factor.values, strict=True)
    nested = replace(factor, values=[f"{group}_{value}" for group, value in pairs])
    is_series = len(set(zip(grouping.cells, factor.values, strict=True))) == len(factor.values)
    is_count = factor.role == "replicate" or all(map(_COUNT.fullmatch, factor.levels))
    is_hinted = not is_count and (is_subject_code(factor) or (is_series and not factor.is_word))
    fits = [(form, scatter.explained_by(form.values)) for form in (factor, nested)]
    best, explained = max(fits, key=lambda pair: round(pair[1].ratio, 6))
    if is_hinted and fits[0][1].ratio > _LEAST_SCATTER_RATIO and not explained.is_clear:
        best, explained = fits[0]
    elif not explained.is_clear:
        return None
    return best, f", which explains {explained.share:.0%} of the scatter between replicates"
