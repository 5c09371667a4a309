"""Writes the tables of config/README.md from the config's schema. Run it after changing a key."""

import re
from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "config/README.md"
SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"
# A comment above each table lists its keys. A key goes to the first pattern that it fits.
_TABLE = re.compile(r"^(<!-- settings: (.*?) -->\n)(?:\n(?:\|.*\n)+)?", re.MULTILINE)


def schema_rules(schema: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each setting's dotted name and its rule. Sections such as `filter` are not settings."""
    for key, rule in schema["properties"].items():
        if "properties" in rule:
            yield from schema_rules(rule, f"{prefix}{key}.")
        else:
            yield prefix + key, rule


def with_tables(page: str) -> str:
    """Return the page with each table written anew."""
    waiting = dict(schema_rules(yaml.safe_load(SCHEMA.read_text(encoding="utf-8"))))

    def table(comment: re.Match[str]) -> str:
        rows = ["| key | default | meaning |\n|---|---|---|\n"]
        for pattern in comment[2].split():
            names = [name for name in waiting if fnmatchcase(name, pattern)]
            if not names:
                raise ValueError(f"`{pattern}` in {PAGE} fits no further key of the schema.")
            rows += [_row(name, waiting.pop(name)) for name in names]
        return f"{comment[1]}\n{''.join(rows)}"

    page = _TABLE.sub(table, page)
    if waiting:
        raise ValueError(f"Add {', '.join(waiting)} to a `settings:` comment in {PAGE}.")
    return page


def _row(name: str, rule: Mapping[str, Any]) -> str:
    if "default" not in rule:
        default = "required"
    elif rule["default"] is None:
        default = "not set"
    else:
        default = f"`{yaml.safe_dump(rule['default'], default_flow_style=True).splitlines()[0]}`"
    return f"| `{name}` | {default} | {rule['description']} |\n"


if __name__ == "__main__":
    PAGE.write_text(with_tables(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
