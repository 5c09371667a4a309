"""The sentence for each finding of the model."""

from collections.abc import Iterable
from typing import Any

from coexscale.genes.findings import Finding
from coexscale.inputs.messages import Note, Notes, counted, some
from coexscale.inputs.samples.roles import typed_time

_CHECK_SAMPLE = "Check it, and delete its row of the sheet if it is wrong."
_NAME_GROUPS = (
    "If they are treatments, give each its own `condition` in the sample sheet. If they are "
    "donors or batches, give them a column there and name it under `covariates`."
)
_ORIGINS = {
    "column": "the sheet's column `{}`",
    "tables": "their tables",
    "headings": "a part of their headings",
}


def as_notes(findings: Iterable[Finding]) -> Notes:
    notes = Notes()
    for code, facts, condition in findings:
        doubt = _doubt_about_design(code, facts) or _doubt_about_values(code, facts)
        level, message = ("warning", doubt) if doubt else ("info", _step(code, facts))
        notes.append(Note(level, condition, message))
    return notes


def refusal(finding: Finding) -> str:
    """Why a design cannot be fitted, and the way out."""
    facts = finding.facts
    match finding.code:
        case "shared_at_two_times":
            return (
                f"samples of `{facts['name']}` at different times are replicates of each other "
                "in another condition. Give a sample the same time wherever the sheet lists it."
            )
        case "confounded":
            return (
                f"the covariate `{facts['name']}` is confounded with time or condition: no two "
                "replicates differ in it, so its effect cannot be told from theirs. Take it out "
                "of `covariates`, and bear in mind that the changes found may be due to it."
            )
        case "no_replicates_left":
            return (
                f"adjusting for {some(facts['names'])} leaves no replicates to measure the noise "
                "by. A covariate's values must recur, as a donor does at several times. Take one "
                "out of `covariates`."
            )
    raise KeyError(finding.code)


def _step(code: str, facts: dict[str, Any]) -> str:
    """What was done or assumed."""
    match code:
        case "size_factors":
            return _size_range(facts)
        case "zeros_missing":
            return f"{_zeros(facts)}: taken as not seen, since all others lie far above."
        case "zeros_raised":
            return f"{_zeros(facts)}: raised to the lowest other, {facts['lowest']:.3g}."
        case "one_added":
            return f"{_zeros(facts)}: too many to set aside, so every value became log2(x + 1)."
        case "cycles_missing":
            return (
                f"{counted(facts['count'], 'Ct value')} above {facts['most']}: taken as not seen."
            )
        case "cycles_not_normalised":
            return "The Ct values are not normalised. Name `reference_genes` unless they were."
        case "decimal_covariate":
            return (
                f"The covariate `{facts['name']}` has decimals, so its effect is a straight line."
            )
        case "no_time_zero":
            return f"there is no time 0, so changes are from {_time(facts)}."
    raise KeyError(code)


def _doubt_about_design(code: str, facts: dict[str, Any]) -> str:
    match code:
        case "constant_covariate":
            return (
                f"The covariate `{facts['name']}` is `{facts['value']}` in every sample, so it "
                "adjusts nothing."
            )
        case "partly_confounded":
            return (
                f"The covariate `{facts['name']}` is partly confounded with time in "
                f"{some(facts['conditions'])}: some times share none of its values with the "
                "others. Changes between those times may be due to it."
            )
        case "late_baseline":
            earliest = typed_time(facts["earliest"], facts["earliest_unit"])
            return (
                f"its changes are measured from {_time(facts)}, but those of `{facts['first']}` "
                f"from {earliest}. If the samples at {earliest} start both, give them rows under "
                "both conditions in the sample sheet."
            )
        case "named_groups":
            return (
                f"Replicates fall into groups by {_ORIGINS[facts['origin']].format(facts['name'])} "
                f"({some(facts['levels'])}), which explains {facts['share']:.0%} of their "
                f"scatter. {_NAME_GROUPS}"
            )
        case "unnamed_groups":
            first, second = sorted(some(side, 3) for side in facts["sides"])
            return (
                f"Replicates fall into two groups that the sheet does not name, such as {first} "
                f"against {second}. {_NAME_GROUPS}"
            )
        case "alike_conditions":
            pairs = some((f"`{a}` and `{b}`" for a, b in facts["pairs"]), 3, "")
            return (
                f"These conditions differ no more than replicates do: {pairs}. If they are "
                "replicates, give them one `condition` in the sample sheet."
            )
    return ""


def _doubt_about_values(code: str, facts: dict[str, Any]) -> str:
    match code:
        case "uneven_size_factors":
            return f"{_size_range(facts)} Check `{facts['smallest']}`, which has the fewest reads."
        case "centred_ratios":
            return (
                "Each gene's values are centred on 0, but `values: log_ratio` adds the value 0 at "
                "time 0. Set `values: log_intensity` to measure from the first time instead."
            )
        case "copied_sample":
            first, *others = facts["samples"]
            return f"`{first}` has the same values as {some(others)}. {_CHECK_SAMPLE}"
        case "unlike_replicates":
            return (
                f"{_sample(facts)} is {facts['ratio']:.1f} times as far from its replicates as "
                f"other samples are from theirs. {_CHECK_SAMPLE}"
            )
        case "unlike_neighbours":
            return (
                f"{_sample(facts)} is unlike the samples before and after it: it correlates with "
                f"them at {facts['alike']:.2f} at most, and they with each other at "
                f"{facts['neighbours']:.2f}. {_CHECK_SAMPLE}"
            )
    return ""


def _size_range(facts: dict[str, Any]) -> str:
    return f"Size factors range from {facts['lowest']:.2f} to {facts['highest']:.2f}."


def _zeros(facts: dict[str, Any]) -> str:
    return f"{counted(facts['count'], 'value')} at or below 0"


def _time(facts: dict[str, Any]) -> str:
    return typed_time(facts["time"], facts["unit"])


def _sample(facts: dict[str, Any]) -> str:
    return f"The sample at time {_time(facts)} ({some([facts['sample']])})"
