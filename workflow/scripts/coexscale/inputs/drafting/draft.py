"""From the files given to `init` to a draft of the study, with what is still open."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from coexscale.errors import InputError
from coexscale.genes.scatter import Scatter
from coexscale.inputs.annotations.organisms import guess_organism
from coexscale.inputs.drafting.account import Account, Answers
from coexscale.inputs.drafting.conditions import Grouping, choose_conditions
from coexscale.inputs.drafting.courses import Courses, pair_with_mocks, propose_baseline
from coexscale.inputs.drafting.covariates import choose_covariates, design_of
from coexscale.inputs.drafting.descriptions import describe_samples
from coexscale.inputs.drafting.expression import Expression
from coexscale.inputs.drafting.factors import DraftSample, Factor, given
from coexscale.inputs.drafting.lanes import Lanes, find_lanes
from coexscale.inputs.drafting.tables import Tables, read_files
from coexscale.inputs.drafting.timing import find_times
from coexscale.inputs.drafting.value_kind import log_matrix, propose_kind
from coexscale.inputs.formats.times import parse_time
from coexscale.inputs.messages import Notes, counted, some
from coexscale.inputs.samples.sheet import FEWEST_TIMES, is_own_heading
from coexscale.inputs.samples.transcripts import TranscriptMap, look_like_transcripts
from coexscale.inputs.samples.words import REST
from coexscale.inputs.sources import Source

_CONDITION_FORMS = "COLUMN, or a name for each sample (wt,wt,ko,...), or for each word (a=wt,...)"


@dataclass(frozen=True)
class Entry:
    """A row of the sample sheet. What is still open is blank."""

    sample: DraftSample
    condition: str
    time: str
    further: dict[str, str]  # covariates, and other columns that the run should know of


@dataclass(frozen=True)
class Draft:
    tables: list[Expression]
    entries: list[Entry]
    config: dict[str, Any]
    account: Account


def draft_study(paths: Sequence[Path], answers: Answers) -> Draft:
    account = Account()
    files = read_files(paths, answers, account)
    tables = files.expression
    samples, factors = describe_samples(tables, files.about_samples, account)
    if len(samples) < FEWEST_TIMES:
        raise InputError(
            f"{some(table.layout.grid.name for table in tables)}: a time course needs at least "
            f"{FEWEST_TIMES} samples, not {len(samples)}. Name all of its tables at once."
        )
    texts, factors = find_times(samples, factors, answers.time, account)
    times = [parse_time(text).value if text else None for text in texts]
    kind = answers.values or propose_kind(tables, 0 in times or not any(times), account)
    logs = log_matrix(samples, kind)
    asked = _asked_for(answers.covariate, "covariate", samples, factors)
    free = [f for f in factors if not any(f.values == own.values for own in asked)]
    if answers.condition:
        grouping = Grouping(times, _asked_for(answers.condition, "condition", samples, factors))
    else:
        grouping = choose_conditions(free, times, lambda g: Scatter(logs, design_of(g)), account)
    rest = [factor for factor in free if factor not in (*grouping.chosen, *grouping.open)]
    for factor in grouping.chosen:
        account.say(f"conditions: from {factor}")
        if factor.is_word and len(set(grouping.cells)) == len(samples) and not answers.condition:
            account.say(f"  If they are donors or replicates instead: --covariate {factor.name}")
    covariates: list[Factor] = []
    doubted: list[Factor] = []
    libraries: list[Factor] = []
    if any(times):
        evidence = None if "none" in answers.covariate else logs
        if lanes := find_lanes(samples, rest, asked, grouping, kind, account):
            libraries = [lanes.library]
            covariates, doubted = _covariates_of_libraries(
                lanes, rest, asked, grouping, evidence, account
            )
        else:
            covariates, doubted = choose_covariates(rest, asked, grouping, evidence, account)
    else:
        _name_unplaced([*grouping.open, *rest], account)
    courses = _named_courses(grouping, factors, samples, account)
    further = [*covariates, *doubted, *libraries]
    headings = _sheet_headings(further)
    entries = [
        Entry(
            samples[index],
            "" if grouping.open else name,
            texts[index],
            {heading: f.values[index] for heading, f in zip(headings, further, strict=True)},
        )
        for name, members in courses.members.items()
        for index in members
    ]
    config: dict[str, Any] = {
        "preset": "answer",
        "values": kind or None,
        "covariates": headings[: len(covariates)],
    }
    config["technical_replicates"] = headings[-1] if libraries else None
    is_settled = not grouping.open and "" not in courses.members
    if mocks := is_settled and pair_with_mocks(courses):
        config["control"] = mocks
        pairs = some((f"`{mock}` for `{name}`" for name, mock in mocks.items()), mark="")
        account.say(f"control: {pairs}, going by their names")
        courses = replace(courses, members={name: courses.members[name] for name in mocks})
    if found := is_settled and propose_baseline(courses, [f.name for f in grouping.chosen]):
        key, name, why = ("reference", found[1], "going by its name") if mocks else found
        config[key] = name
        account.say(f"{key}: `{name}`, {why}")
    config |= _about_genes(files, account)
    return Draft(tables, entries, config, account)


def _covariates_of_libraries(
    lanes: Lanes,
    factors: Sequence[Factor],
    asked: Sequence[Factor],
    grouping: Grouping,
    logs: np.ndarray | None,
    account: Account,
) -> tuple[list[Factor], list[Factor]]:
    """Judged on one lane of each library, since its others would pass for a donor's samples."""
    times = [grouping.times[column] for column in lanes.first_columns]
    chosen, doubted = choose_covariates(
        lanes.per_library(factors),
        lanes.per_library(asked),
        Grouping(times, lanes.per_library(grouping.chosen)),
        None if logs is None else logs[:, lanes.first_columns],
        account,
    )
    return lanes.per_column(chosen), lanes.per_column(doubted)


def _asked_for(
    answers: Sequence[str], flag: str, samples: Sequence[DraftSample], factors: Sequence[Factor]
) -> list[Factor]:
    names = {factor.name for factor in factors}
    parts = [p for a in answers for p in (a.split(",") if set(a.split(",")) <= names else [a])]
    return [given(part, flag, samples, factors) for part in dict.fromkeys(parts) if part != "none"]


def _name_unplaced(factors: Sequence[Factor], account: Account) -> None:
    recurring = [factor for factor in factors if 1 < len(set(factor.values)) < len(factor.values)]
    if names := [f"{f} (`{f.name}`)" if f.is_word else str(f) for f in recurring]:
        account.say(f"unused until the times are known: {'; '.join(names)}")


def _named_courses(
    grouping: Grouping, factors: Sequence[Factor], samples: Sequence[DraftSample], account: Account
) -> Courses:
    courses = grouping.courses
    for name, lender in courses.lenders.items():
        source = f"`{lender}`" if lender else "the samples without a condition of their own"
        account.say(f"`{name}` has no time 0, so it starts from that of {source}")
    members = dict(courses.members)
    if not grouping.chosen:
        members = {_only_name(factors, samples[0].source): members[""]}
    elif unnamed := members.get(""):
        names = some((samples[index].name for index in unnamed), 3)
        account.ask(
            f"What is the condition of {counted(len(unnamed), 'sample')} ({names})?",
            condition=_CONDITION_FORMS,
        )
    short = [name for name in courses.unusable if name in members and name]
    if short and None not in grouping.times and not grouping.open:
        if len(short) == len(members):
            raise InputError(
                f"None of the conditions {some(short)} has {FEWEST_TIMES} distinct times. "
                "Check --condition and --time."
            )
        account.notes.warn(f"Left out, with only one time: {some(short, 12)}.")
        members = {name: own for name, own in members.items() if name not in short}
    # A row of the sheet that starts with # or // is a comment.
    return replace(courses, members={re.sub(r"^(?=#|//)", "_", k): v for k, v in members.items()})


def _only_name(factors: Sequence[Factor], table: Expression) -> str:
    for factor in sorted(factors, key=lambda factor: factor.is_word):
        is_name = factor.role == "condition" or factor.name in (REST, "file")
        if is_name and len(set(factor.values)) == 1 and factor.values[0]:
            return factor.values[0]
    return " ".join((table.layout.grid.worksheet or table.stem).split()) or "study"


def _sheet_headings(factors: Sequence[Factor]) -> list[str]:
    headings: list[str] = []
    for factor in factors:
        heading = factor.name if not factor.name.startswith(("number", REST)) else "series"
        while is_own_heading(heading) or heading in headings:
            heading += " group"
        headings.append(heading)
    return headings


def _about_genes(files: Tables, account: Account) -> dict[str, Any]:
    config: dict[str, Any] = {}
    table = files.expression[0].table
    genes, symbols = table.genes, list(table.symbols.values())
    if files.transcripts:
        config["transcripts"] = files.transcripts
        source = Source("--transcripts", files.transcripts.as_posix())
        summed = TranscriptMap.read(source, Notes()).summed(table, Notes())
        genes, symbols = summed.genes, list(summed.symbols.values())
        account.say(f"transcripts: added up to {counted(len(genes), 'gene')} by {source.path}")
    elif look_like_transcripts(genes):
        account.notes.warn("The ids are transcripts. To cluster genes, add --transcripts MAP.")
    if found := guess_organism(genes) or guess_organism(symbols):
        config["organism"] = found[0]
        account.say(f"organism: {found[0]}, since {found[1]}")
    return config
