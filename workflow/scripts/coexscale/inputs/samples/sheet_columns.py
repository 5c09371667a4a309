"""The further columns of the sample sheet that the config names. Quick to import."""

import difflib
import math
from collections.abc import Iterator, Mapping
from typing import Any

from coexscale.inputs.formats.headings import letters
from coexscale.inputs.messages import choices, some
from coexscale.inputs.samples.sheet import Sheet, is_blank

_KEYS = ("covariates", "numeric_covariates", "technical_replicates", "size_factors")


def named_columns(settings: Mapping[str, Any], sheet: Sheet) -> dict[str, Any]:
    """Return the settings that name columns, with the names spelt as in the sheet."""
    headings = sheet.samples[0].others
    known = {letters(heading): heading for heading in headings}

    def spelt(names: Any) -> Any:
        if isinstance(names, list):
            return list(dict.fromkeys(map(spelt, names)))
        return names if not names or names in headings else known.get(letters(names), names)

    return {key: spelt(settings[key]) for key in (*_KEYS, "nested_covariates")}


def used_columns(settings: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Return (key of the config, column) for each further column that the config names."""
    return [
        (key, name)
        for key in _KEYS
        for name in (settings[key] if isinstance(settings[key], list) else [settings[key]])
        if name
    ]


def as_number(text: str) -> float:
    """Read a number with a decimal point or comma. Anything else gives NaN."""
    try:
        number = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def column_problems(settings: Mapping[str, Any], sheet: Sheet) -> Iterator[str]:
    headings = sheet.samples[0].others
    for key, name in used_columns(settings):
        if letters(name) in ("time", "condition"):
            yield f"`{key}` in the config names `{name}`, which is what is tested. Remove it."
        elif name not in headings:
            listed = f"Its further columns are {some(headings, 8) or 'none'}."
            hint = choices(name, headings) if difflib.get_close_matches(name, headings) else listed
            yield f"`{key}` in the config names `{name}`, which is no column here. {hint}"
        elif key != "technical_replicates":
            yield from _cell_problems(key, name, {s.line: s.others[name] for s in sheet.samples})
    for name in settings["nested_covariates"] or ():
        if name not in settings["covariates"] or name in settings["numeric_covariates"]:
            yield (
                f"`nested_covariates` in the config names `{name}`. Name it under `covariates` "
                "too, and not under `numeric_covariates`."
            )


def _cell_problems(key: str, name: str, cells: Mapping[int, str]) -> Iterator[str]:
    what = "the size factors" if key == "size_factors" else "the covariate"
    least = {"numeric_covariates": -math.inf, "size_factors": 0}.get(key)
    if blank := [line for line, text in cells.items() if is_blank(text)]:
        yield (
            f"nothing under {what} `{name}` on line {some(blank, 10, '')}. "
            f"Fill it in, or take it out of `{key}`."
        )
    elif least is not None and (
        wrong := [line for line, text in cells.items() if not as_number(text) > least]
    ):
        yield (
            f"`{cells[wrong[0]]}` under `{name}` on line {some(wrong, 10, '')} is no number"
            f"{' above 0' * (least == 0)}, which `{key}` needs. Correct it, or take `{name}` out."
        )
