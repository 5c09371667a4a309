"""The tables of config/README.md are written from the config's schema."""

import re
import runpy
from pathlib import Path

import yaml

from coexscale.settings import PRESETS, config_schema

TABLES = runpy.run_path(str(Path(__file__).parents[1] / "docs/settings_tables.py"))
RULES = dict(TABLES["schema_rules"](config_schema()))


def test_the_committed_page_is_current():
    page = TABLES["PAGE"].read_text(encoding="utf-8")
    assert page == TABLES["with_tables"](page), "Run `python docs/settings_tables.py`."


def test_a_description_names_every_choice_of_its_setting():
    for name, rule in RULES.items():
        choices = rule.get("items", rule).get("enum", [])
        assert [choice for choice in choices if f"`{choice}`" not in rule["description"]] == [], (
            name
        )


def test_the_description_of_the_presets_has_what_they_set():
    answer, added = (
        yaml.safe_load("\n".join(re.findall(r"`([\w.]+: .+?)`", part)))
        for part in RULES["preset"]["description"].split("`analysis`")
    )
    assert answer == PRESETS["answer"]
    added["limits"] = {"bhc_genes": added.pop("limits.bhc_genes")}
    assert answer | added == PRESETS["analysis"]
