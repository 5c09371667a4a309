"""Checking a config against the schema and filling in its defaults."""

import copy
import difflib
import math
import os
import re
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coexscale.errors import InputError

if TYPE_CHECKING:
    from jsonschema import ValidationError

Settings = dict[str, Any]

_ANSWER = {
    "time_model": "auto",
    "cluster_order": "time",
    "length_correction": True,
    "diagnostics": False,
}
_ANALYSIS = {
    "single_conditions": False,
    "distances": ["response"],
    "variants": ["undirected"],
    "keep_distances": False,
    "limits": {"bhc_genes": 2000},
}
PRESETS: dict[str, Settings] = {"full": {}, "answer": _ANSWER, "analysis": _ANSWER | _ANALYSIS}
# Lists the keys that the config itself sets. `settled` reads and removes this entry.
STATED = "stated"
_CLUSTER_NAME = re.compile(r"\d+[a-z]?")


def project_root() -> Path:
    """Find the workflow's files: a checkout, or the copy inside the installed package.

    Returns
    -------
    Path
        The folder with `workflow/`, `config/` and `profiles/`.

    Examples
    --------
    >>> (project_root() / "workflow/Snakefile").is_file()
    True
    """
    package = Path(__file__).resolve().parent
    bundled = package / "bundled"
    return bundled if bundled.is_dir() else package.parents[2]


@cache
def config_schema() -> dict[str, Any]:
    import yaml  # jobs get their settings complete, and need neither this nor jsonschema

    text = (project_root() / "workflow/schemas/config.schema.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def complete_settings(config: Mapping[str, Any], origin: str = "the config") -> Settings:
    """Return the config with every default filled in, or raise with all of its problems."""
    from jsonschema import Draft202012Validator

    schema = config_schema()
    settings = _with_numbers(plain_value(config), schema)
    errors = sorted(Draft202012Validator(schema).iter_errors(settings), key=lambda e: e.json_path)
    problems = [problem for error in errors for problem in _explain(error, schema)]
    if not problems:
        stated = [name for name in setting_names(schema) if _is_set(settings, name)]
        preset = copy.deepcopy(PRESETS[settings.get("preset", "full")])
        limits = preset.get("limits", {}) | settings.get("limits", {})
        settings = preset | settings | {"limits": limits, STATED: stated}
        _follow_explicit(settings)
        _fill_defaults(settings, schema)
        settings["groups"] = {str(name): genes for name, genes in settings["groups"].items()}
        settings["variants"].sort(key=schema["properties"]["variants"]["default"].index)
        problems = list(_contradictions(settings))
    if problems:
        raise InputError(*(f"{origin}: {problem}" for problem in problems))
    return settings


def plain_value(value: Any) -> Any:
    """Copy a value, with JSON's types in place of paths, tuples, sets, and numpy's or pandas'."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        keys = (key.item() if hasattr(key, "item") else key for key in value)
        return dict(zip(keys, map(plain_value, value.values()), strict=True))
    if isinstance(value, Set):
        items = map(plain_value, value)
        return sorted(items, key=lambda x: (0, x) if isinstance(x, int | float) else (1, str(x)))
    if isinstance(value, list | tuple | range):
        return list(map(plain_value, value))
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def default_settings() -> Settings:
    settings: Settings = {}
    _fill_defaults(settings, config_schema())
    return settings


def setting_names(schema: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, rule in schema.get("properties", {}).items():
        yield prefix + key
        yield from setting_names(rule, f"{prefix}{key}.")


def _is_set(settings: Mapping[str, Any], name: str) -> bool:
    section, _, inner = name.partition(".")
    return section in settings and (not inner or _is_set(settings[section], inner))


def _with_numbers(value: Any, rule: Mapping[str, Any]) -> Any:
    """YAML leaves `1e-3` as text, and Snakemake's `--config` does so with every nested number."""
    if isinstance(value, dict):
        rules = rule.get("properties", {})
        return {key: _with_numbers(inner, rules.get(key, {})) for key, inner in value.items()}
    if isinstance(value, list) and rule.get("$ref") == "#/$defs/range":
        return [_with_numbers(inner, {"type": "number"}) for inner in value]
    if rule.get("type") == "boolean" and isinstance(value, str):
        return {"true": True, "false": False}.get(value.lower(), value)
    kinds = [rule.get("type")] if isinstance(rule.get("type"), str) else rule.get("type", [])
    if isinstance(value, str | float) and set(kinds) - {"null"} in ({"integer"}, {"number"}):
        with suppress(ValueError):
            number = float(value)
            if math.isfinite(number):
                return int(number) if "integer" in kinds and number.is_integer() else number
        return str(value)
    return value


def _follow_explicit(settings: Settings) -> None:
    """Fill in the defaults that depend on what the config sets."""
    rule, sweep = settings.get("filter", {}), settings.get("sweep", {})
    if rule.get("method", "auto") == "auto" and (
        rule.get("genes") or rule.get("top_per_condition")
    ):
        rule["method"] = "rank"
    for key in sorted(sweep.keys() & {"restarts", "times_per_decade"}):
        sweep.setdefault(f"quick_{key}", sweep[key])
    if "restarts" in sweep:
        sweep.setdefault("fewest_restarts", sweep["restarts"])


def _fill_defaults(settings: Settings, schema: Mapping[str, Any]) -> None:
    for key, rule in schema.get("properties", {}).items():
        if "default" in rule:
            settings.setdefault(key, copy.deepcopy(rule["default"]))
        if "properties" in rule:
            _fill_defaults(settings[key], rule)


def _explain(error: "ValidationError", schema: Mapping[str, Any]) -> Iterator[str]:
    place = ".".join(map(str, error.absolute_path))
    if error.validator == "additionalProperties":
        for key in error.instance.keys() - error.schema["properties"].keys():
            known = [*setting_names(error.schema, f"{place}." if place else "")]
            yield f"unknown key `{place}{'.' if place else ''}{key}`. " + _suggestion(
                str(key), [*known, *setting_names(schema)]
            )
    elif error.validator == "required":
        yield f"{error.message}. Add it; config/README.md describes each key."
    elif error.validator == "contains":
        yield f"`{place}` must include `{error.validator_value['const']}`."
    elif (
        error.validator == "type"
        and isinstance(error.instance, bool)
        and "string" in error.validator_value
    ):
        yield f"`{place}`: {error.message}. Put a name such as `no` or `on` in quotes."
    else:
        yield f"`{place}`: {error.message}. See config/README.md for the allowed values."


def _suggestion(key: str, known: list[str]) -> str:
    last_parts = [name.rpartition(".")[2] for name in known]
    for close in difflib.get_close_matches(key, last_parts, n=1):
        return f"Did you mean `{known[last_parts.index(close)]}`?"
    return "Remove it; config/README.md lists the keys."


def _contradictions(settings: Settings) -> Iterator[str]:
    if bool(settings["ontology"]) != bool(settings["annotations"]):
        yield "`ontology` and `annotations` go together. Give both or neither."
    for name in settings["groups"]:
        if _CLUSTER_NAME.fullmatch(name.strip()):
            yield f"`groups.{name}` is named as a cluster is. Rename it, such as `list {name}`."
        elif not name.strip() or not name.isprintable():
            yield f"`groups` has the name {name!r}. Write a name on one line, without tabs."
    for section, rules in config_schema()["properties"].items():
        for key, rule in rules.get("properties", {}).items():
            bounds = settings[section][key]
            if rule.get("$ref") == "#/$defs/range" and bounds and bounds[0] > bounds[1]:
                yield f"`{section}.{key}` is {bounds}. Put the lower bound first."
    if settings["reference_genes"] and settings["size_factors"]:
        yield "`reference_genes` and `size_factors` both say how to normalise. Remove one."
    if settings["reference_genes"] and settings["values"] == "log_ratio":
        yield "`reference_genes` needs levels, but `values` is `log_ratio`. Correct or remove one."
    if settings["size_factors"] and settings["values"] in ("log_ratio", "ct"):
        yield (
            f"`size_factors` needs counts or intensities, but `values` is `{settings['values']}`. "
            "Correct or remove one."
        )
    if settings["enrichment"]["min_size"] > settings["enrichment"]["max_size"]:
        yield "`enrichment.min_size` is above `enrichment.max_size`. Lower it."
    if settings["optimiser"] == "leiden" and settings["stability"] == "exact":
        yield (
            "`optimiser: leiden` cannot express `stability: exact`. "
            "Use `optimiser: louvain` or `stability: linearised`."
        )
    if any(brace in settings[key] for key in ("outdir", "downloads") for brace in "{}"):
        yield "`outdir` and `downloads` cannot hold braces. Rename the folder."
