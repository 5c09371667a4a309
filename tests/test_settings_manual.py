"""The tables of config/README.md say what the config's schema says."""

import re

import pytest
import yaml

from coexscale.settings import PRESETS, config_schema
from studies import ROOT


def schema_rules(schema, prefix=""):
    """Each setting's dotted name and its rule. Sections such as `filter` are not settings."""
    for key, rule in schema["properties"].items():
        if "properties" in rule:
            yield from schema_rules(rule, f"{prefix}{key}.")
        else:
            yield prefix + key, rule


RULES = dict(schema_rules(config_schema()))
ROWS = re.findall(
    r"^\| `(.+?)` \| (.+?) \| (.+) \|$",
    (ROOT / "config/README.md").read_text(encoding="utf-8"),
    flags=re.M,
)
DEFAULTS = {name: default for name, default, _ in ROWS}
MEANINGS = {name: meaning for name, _, meaning in ROWS}


def test_every_setting_has_one_row_and_no_row_names_an_unknown_key():
    assert sorted(name for name, _, _ in ROWS) == sorted(RULES)


@pytest.mark.parametrize("name", RULES)
def test_a_row_has_the_default_and_the_description_of_the_schema(name):
    rule = RULES[name]
    if name in config_schema()["required"]:
        assert DEFAULTS[name] == "required"
    elif rule["default"] is None:
        assert DEFAULTS[name] == "not set"
    else:
        default = yaml.safe_load(DEFAULTS[name].strip("`"))
        assert default == rule["default"] and type(default) is type(rule["default"])
    assert MEANINGS[name] == rule["description"]


def test_a_row_names_every_choice_of_its_setting():
    for name, rule in RULES.items():
        choices = rule.get("items", rule).get("enum", [])
        assert [choice for choice in choices if f"`{choice}`" not in MEANINGS[name]] == [], name


def test_the_row_of_the_presets_has_what_they_set():
    pairs = re.findall(r"`(\w+: \w+)`", MEANINGS["preset"])
    assert yaml.safe_load("\n".join(pairs)) == PRESETS["answer"]
