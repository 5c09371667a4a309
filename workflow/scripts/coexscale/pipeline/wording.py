"""The sentence for each finding of the model."""

import json
from collections.abc import Iterable
from typing import Any

from coexscale.genes.covariates import FEWEST_DF_OF_CURVES
from coexscale.genes.findings import Finding
from coexscale.inputs.messages import Note, Notes, counted, some
from coexscale.inputs.samples.roles import typed_time

_CHECK_SAMPLE = "Check it, and delete its row of the sheet if it is wrong."
_NAME_GROUPS = (
    "If they are treatments, give each its own `condition` in the sample sheet. If they are "
    "donors or batches, give them a column there and name it under `covariates`."
)
_NAME_LIBRARIES = (
    "If each group is one library that was measured several times, the tests are too confident: "
    "give the libraries a column of the sample sheet, and name it under `technical_replicates`."
)
CHOICES = {
    "list": "by `gene_list`",
    "rank": "by rank",
    "test": "by the tests",
    "strongest": "as the strongest of those that change",
}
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
        record = json.dumps(facts, ensure_ascii=False, default=lambda number: number.item())
        notes.append(Note(level, condition, message, code, record))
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
            other, name = facts["other"], facts["name"]
            return (
                f"the covariate `{name}` is confounded with {other}: the column `{other}` decides "
                f"`{name}`, so their effects cannot be told apart. Take `{name}` out of the "
                "config's covariates, and bear in mind that the differences found may be due to it."
            )
        case "confounded_together":
            return (
                f"the covariates {some(facts['names'])} are together confounded with the column "
                "`time`, as a subject and its age at each visit are. Take one of them out of the "
                "config."
            )
        case "no_replicates_left":
            lines = (
                f" If {some(facts['numbers'])} is a measurement, move it to `numeric_covariates`."
            )
            return (
                f"adjusting for {some(facts['names'])} leaves no replicates to measure the noise "
                "by. A covariate's values must recur, as a donor does at several times. Take one "
                f"out of `covariates`.{lines * bool(facts['numbers'])}"
            )
        case "curves_too_free":
            return (
                f"curves over time{' and ' * bool(facts['names'])}{some(facts['names'])} leave "
                f"{max(facts['df'], 0)} degrees of freedom to measure the noise by, and "
                f"{FEWEST_DF_OF_CURVES} are needed. Take a covariate out of the config, or set "
                "`time_model: points`."
            )
        case "control_too_short":
            return (
                f"the control `{facts['control']}` covers too little of the time of "
                f"`{facts['name']}`. Delete the rows of `{facts['name']}` that it does not reach, "
                "or make it the `reference` in place of the `control`."
            )
        case "no_reference_genes":
            return (
                f"none of the `reference_genes` was measured in {some(facts['samples'])}. Name "
                "more of them in the config, or delete those samples from the sheet."
            )
    raise KeyError(finding.code)


def _step(code: str, facts: dict[str, Any]) -> str:
    """The note for a finding that only says what was done or assumed."""
    match code:
        case "libraries_merged":
            verb = "added up" if facts["are_added"] else "averaged"
            return (
                f"Technical replicates were {verb}: {facts['columns']:,} columns gave "
                f"{counted(facts['libraries'], 'sample')}."
            )
        case "reference_genes":
            rows = counted(facts["rows"], "row")
            return f"The samples were normalised on {rows}: {some(facts['names'])}."
        case "given_sizes":
            return f"The samples were normalised by the sheet's column `{facts['name']}`."
        case "length_scaled":
            return (
                "Counts were corrected for each gene's mean transcript length in each sample. For "
                "3'-tagged libraries, whose counts do not grow with length, set "
                "`length_correction: false`."
            )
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
        case "below_limit":
            return (
                f"{counted(facts['genes'], 'gene')} went undetected in all replicates of some "
                f"times, and count as below the limit of detection there ({facts['limit']:.3g} in "
                "log2). The column `below_limit` of genes.tsv names those times."
            )
        case "gene_ontology":
            return (
                f"The Gene Ontology's release is {facts['release'] or 'not stated'}, and the date "
                f"of its annotations is {facts['annotations_date'] or 'not stated'}."
            )
        case "curve":
            return f"its time course is fitted as a curve with {facts['knots']} knots."
        case "covariate":
            how = "as a straight line" if facts["is_line"] else "with an effect for each group"
            return f"The covariate `{facts['name']}` is fitted {how}."
        case "between_subjects":
            return (
                f"Groups with their own `{facts['name']}` are compared by the spread among those."
            )
        case "covered_covariate":
            return f"The covariate `{facts['name']}` adds nothing to {some(facts['others'])}."
        case "nested":
            return (
                f"The covariate `{facts['name']}` is nested in the conditions, as the config says."
            )
        case "no_time_zero":
            return f"there is no time 0, so changes are from {_time(facts)}."
        case "starts_treated":
            return (
                f"it shares no time 0 with `{facts['control']}`, so any gap between the two counts "
                "as a response."
            )
        case "two_times":
            return "it has only two times, so it is tested but has no clusters of its own."
        case "choice":
            return f"{counted(facts['chosen'], 'gene')} chosen {CHOICES[facts['how']]}."
    raise KeyError(code)


def _doubt_about_design(code: str, facts: dict[str, Any]) -> str:
    """The warning for a finding about the design, or "" for any other."""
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
        case "follows_time":
            return (
                f"The sheet's column `{facts['name']}` follows time in "
                f"{some(facts['conditions'])}. No method can tell its effect from a change over "
                f"time, so some genes and clusters may only reflect `{facts['name']}`."
            )
        case "follows_condition":
            return (
                f"The sheet's column `{facts['name']}` follows the conditions, so gaps between "
                "conditions may only reflect it."
            )
        case "nested" if not facts["is_stated"]:
            return (
                f"Like labels under `{facts['name']}` do not behave alike in all conditions, so "
                f"they were fitted as {facts['levels']} different ones, nested in the conditions. "
                f"Confirm that with `nested_covariates: [{facts['name']}]`. If they are the same "
                "ones, check the sheet for mixed-up labels, and set `nested_covariates: []`."
            )
        case "beyond_control":
            return (
                f"its response is known only from {typed_time(facts['first'], facts['unit'])} to "
                f"{_time(facts)}, since `{facts['control']}` was sampled no further. To use all "
                "its times, make that the `reference` in place of the `control`."
            )
        case "too_few_common_times":
            return (
                f"it has fewer than two times in common with `{facts['other']}`, so their courses "
                "were not compared."
            )
        case "rank_ignores_tests":
            return (
                f"The genes were chosen by rank, and {facts['failing']:,} of the "
                f"{facts['chosen']:,} do not pass the tests. `filter.genes` and "
                "`filter.top_per_condition` switch the ranking on. To cluster only genes that "
                "change, with `filter.genes` as a cap, set `filter.method: test`."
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
                f"scatter. {_NAME_LIBRARIES if facts['within_cells'] else _NAME_GROUPS}"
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
    """The warning for a finding about the values, or "" for any other."""
    match code:
        case "uneven_size_factors":
            return f"{_size_range(facts)} Check `{facts['smallest']}`, which has the fewest reads."
        case "spike_ins_move":
            return (
                f"{facts['count']} spike-ins move together, by {facts['fold']:.1f}-fold. If each "
                "sample got the same amount, the genes change as a whole, and normalising on all "
                "of them makes steady ones seem to move. Name the spike-ins in the config, as in "
                "`reference_genes: [ERCC-*]`."
            )
        case "centred_ratios":
            return (
                "Each gene's values are centred on 0, but `values: log_ratio` adds the value 0 at "
                "time 0. Set `values: log_intensity` to measure from the first time instead."
            )
        case "copied_sample":
            first, *others = facts["samples"]
            return f"`{first}` has the same values as {some(others)}. {_CHECK_SAMPLE}"
        case "noisy_samples":
            return _noisy_samples(facts)
        case "unlike_neighbours":
            return (
                f"The sample at time {_time(facts)} ({some(facts['samples'])}) is unlike the "
                "samples before and after it: it correlates with them at "
                f"{facts['alike']:.2f} at most, and they with each other at "
                f"{facts['neighbours']:.2f}. {_CHECK_SAMPLE}"
            )
    return ""


def _size_range(facts: dict[str, Any]) -> str:
    return f"Size factors range from {facts['lowest']:.2f} to {facts['highest']:.2f}."


def _zeros(facts: dict[str, Any]) -> str:
    return f"{counted(facts['count'], 'value')} at or below 0"


def _time(facts: dict[str, Any]) -> str:
    return typed_time(facts["time"], facts["unit"])


def _noisy_samples(facts: dict[str, Any]) -> str:
    names, weights = some(facts["samples"], 8), facts["weights"]
    ratios = some((f"{1 / weight:.1f}" for weight in weights), 8, "")
    is_one = len(weights) == 1
    text = f"{names} {'has' if is_one else 'have'} {ratios} times the variance of a usual sample"
    if facts["are_weighted"]:
        shown = some((f"{weight:.2g}" for weight in weights), 8, "")
        text += f", and {'was' if is_one else 'were'} weighted down to {shown} of a sample."
    else:
        text += ", but `sample_weights` is off."
    if facts["has_pair"]:
        text += " Of two replicates that disagree, the data cannot say which is the bad one."
    return f"{text} If a sample is mislabelled, correct or delete its row of the sheet."
