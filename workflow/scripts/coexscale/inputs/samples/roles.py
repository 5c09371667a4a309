"""The settings that depend on the sample sheet. Quick to import."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from coexscale.errors import InputError
from coexscale.inputs.formats.headings import letters
from coexscale.inputs.formats.times import UNIT_MINUTES
from coexscale.inputs.messages import choices, some
from coexscale.inputs.samples.sheet import Sample, Sheet
from coexscale.settings import default_settings, pick

RANKED_GENES = 2000


def settled(settings: Mapping[str, Any], sheet: Sheet) -> dict[str, Any]:
    """With the design's names checked, and every `auto` decided."""
    roles = {key: _as_in_sheet(settings[key]) for key in ("control", "reference")}
    known = {letters(heading): heading for heading in sheet.samples[0].others}
    covariates = [known.get(letters(name), name) for name in settings["covariates"]]
    rule, enrichment = dict(settings["filter"]), dict(settings["enrichment"])
    is_replicated = any(map(has_replicates, sheet.conditions.values()))
    problems = [*_role_problems(roles, sheet), *_covariate_problems(covariates, sheet)]
    if rule["method"] == "test" and not is_replicated:
        problems.append(
            "`filter.method` is `test`, but no two samples share a condition and a time, so no "
            "gene can be tested. Use `rank`."
        )
    if problems:
        raise InputError(*(f"{sheet.path}: {problem}" for problem in problems))
    if rule["method"] == "auto":
        rule["method"] = "test" if is_replicated else "rank"
    if rule["method"] == "rank":
        rule["genes"] = rule["genes"] or RANKED_GENES
    if enrichment["background"] == "auto":
        enrichment["background"] = "tested" if rule["method"] == "test" else "clustered"
    others = (sample.condition for sample in sheet.samples if sample.condition != roles["control"])
    roles["reference"] = roles["reference"] or next(others)
    decided = {
        **settings,
        **roles,
        "covariates": covariates,
        "filter": rule,
        "enrichment": enrichment,
    }
    return _sweeping_once(decided, len(sheet.conditions.keys() - {roles["control"]}))


def has_one_answer(settings: Mapping[str, Any], n_conditions: int) -> bool:
    """Whether the modules have the very genes and graph of the only condition's `response`."""
    network, modules = settings["network"], settings["modules"]
    return (
        n_conditions == 1
        and settings["filter"]["method"] == "test"
        and not settings["gene_list"]
        and settings["values"] != "log_ratio"
        and "response" in settings["distances"]
        and network["graph"]["response"] == "adaptive"
        and network["neighbours"] == modules["neighbours"]
        and settings["response"]["size_weight"] == modules["size_weight"]
    )


def _sweeping_once(settings: dict[str, Any], n_conditions: int) -> dict[str, Any]:
    """Give `response` the points of the modules, if that spares a sweep and overrides nothing."""
    modules, keys = settings["modules"], ("response", "network.neighbours")
    shared = settings | {
        "response": settings["response"] | {"size_weight": modules["size_weight"]},
        "network": settings["network"] | {"neighbours": modules["neighbours"]},
    }
    is_default = pick(settings, *keys) == pick(default_settings(), *keys)
    return shared if is_default and has_one_answer(shared, n_conditions) else settings


def has_replicates(samples: list[Sample]) -> bool:
    return len({sample.time.value for sample in samples}) < len(samples)


def usual_unit(sheet: Sheet) -> str:
    """The unit in which most times were typed."""
    typed = Counter(sample.unit for sample in sheet.samples if sample.unit and sample.time.value)
    return max(UNIT_MINUTES, key=lambda unit: typed[unit]) if typed else ""


def typed_time(minutes: float, unit: str) -> str:
    return f"{minutes / UNIT_MINUTES.get(unit, 1):g} {unit}".strip()


def _as_in_sheet(name: object) -> str | None:
    return None if name is None else unicodedata.normalize("NFC", " ".join(str(name).split()))


def _role_problems(roles: Mapping[str, str | None], sheet: Sheet) -> Iterator[str]:
    conditions, control = sheet.conditions, roles["control"]
    for key, name in roles.items():
        if name is not None and name not in conditions:
            hint = choices(name, conditions)
            yield f"`{key}` in the config is `{name}`, which is no condition here. {hint}"
    if control not in conditions:
        return
    if len(conditions) == 1:
        yield (
            f"`control` is the only condition, `{control}`, which leaves none to cluster. "
            "Remove `control` from the config."
        )
    covered = {sample.time.value for sample in conditions[control]}
    for name, samples in conditions.items():
        lacking = {s.time.value: typed_time(s.time.value, s.unit) for s in samples}
        if times := [text for time, text in sorted(lacking.items()) if time not in covered]:
            yield (
                f"the control `{control}` has no sample at {some(times, mark='')}, where `{name}` "
                "has. Give it rows for those times (a sample may serve both), delete those of "
                f"`{name}`, or make it the `reference` in place of the `control`."
            )


def _covariate_problems(covariates: list[str], sheet: Sheet) -> Iterator[str]:
    for name in covariates:
        if letters(name) in ("time", "condition"):
            yield f"`covariates` in the config names `{name}`, which is what is tested. Remove it."
        elif name not in sheet.samples[0].others:
            hint = choices(name, sheet.samples[0].others).replace(
                "It has", "Its further columns are"
            )
            yield f"`covariates` in the config names `{name}`, which is no column here. {hint}"
        elif blank := [s.line for s in sheet.samples if s.others[name] in ("", "NA", "NaN")]:
            yield (
                f"nothing under the covariate `{name}` on line {some(blank, 10, '')}. "
                "Fill it in, or take it out of `covariates`."
            )
