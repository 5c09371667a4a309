"""Earlier formats as today's. The files stay as they are, and no other code knows of them."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pyarrow as pa

from coexscale.results import schemas
from coexscale.results.tables import Table, arrow_schema, from_parts, read_table
from coexscale.settings import Settings, default_settings

RELEASES = {1: "0.1.0", 2: "0.2.0", 3: "0.3.0"}
# Before these formats a run stored no answer, and one with a single condition took it from there.
FIRST_WITH_ANSWER, FIRST_FROM_MODULES = 3, 4
_ADDED = {
    4: ("groups.*", "curves.tsv", "/notes.*", "networks/*/notes.*", "conditions/*/notes.*"),
    3: ("answer/*", "genes/contrasts.*", "genes/notes.*"),
    2: (
        *("means.*", "cells.*", "covariates.*", "sample_quality.*", "other_*"),
        *("tests.*", "overall.*", "status.*", "signal.*"),
    ),
}
_NOTES = ("inputs/notes", "inputs/annotation_notes", "genes/notes")


def first_format_with(file: str) -> int:
    folder, _, name = file.removesuffix(".parquet").rpartition("/")
    if folder == "answer" and name in schemas.ANALYSES:
        return schemas.ANALYSES[name].since
    return next(
        (since for since, names in _ADDED.items() if any(map(Path("/", file).match, names))), 1
    )


def upgraded_settings(config: Settings) -> Settings:
    defaults = default_settings()
    sweep = defaults["sweep"] | {"fewest_restarts": config["sweep"]["restarts"]} | config["sweep"]
    variants = [variant for variant in defaults["variants"] if variant in config["variants"]]
    sections = {key: defaults[key] | config[key] for key in ("filter", "network", "significance")}
    return defaults | config | sections | {"sweep": sweep, "variants": variants}


def upgraded_table(name: str, outdir: Path, find: Callable[[str], Table]) -> Table:
    """The table `name` of a run in an earlier format. `find` gives a file as it was stored."""
    if name == "notes":
        stored = [outdir / f"{part}.parquet" for part in _NOTES]
        tables = [_with_blanks(read_table(path), schemas.NOTES) for path in stored if path.exists()]
        return pa.concat_tables(tables)
    if name == "inputs/groups":
        return from_parts(schemas.OWN_GROUPS)
    table = find(f"{name}.parquet")
    upgrade = _UPGRADES.get(name.rpartition("/")[2])
    return upgrade(read_table(table)) if upgrade else table


def _with_blanks(table: pa.Table, schema: schemas.Schema, **fills: object) -> pa.Table:
    """Add the columns that the table lacks, from `fills` or else blank."""
    blanks = {"string": "", "double": np.nan, "bool": False}
    for field in arrow_schema(schema):
        if field.name not in table.column_names:
            column = fills.get(field.name, [blanks.get(schema[field.name])] * len(table))
            table = table.append_column(field, pa.array(column, field.type))
    return table


def _conditions(table: pa.Table) -> pa.Table:
    """Format 1 had no roles, and format 2 had one control for all conditions."""
    rows = table.to_pylist()
    mock = next((row["condition"] for row in rows if row.get("role") == "control"), "")
    controls = ["" if row["condition"] == mock else mock for row in rows]
    return _with_blanks(table, schemas.CONDITIONS, control=controls)


def _means(table: pa.Table) -> pa.Table:
    none_below = [[False] * len(table["means"][0])] * len(table)
    return _with_blanks(table, schemas.MEANS, below_limit=none_below)


_UPGRADES: dict[str, Callable[[pa.Table], pa.Table]] = {
    "conditions": _conditions,
    "means": _means,
    "sweep": lambda table: _with_blanks(table, schemas.SWEEP),
    "partitions": lambda table: _with_blanks(table, schemas.PARTITIONS),
}
