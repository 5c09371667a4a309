"""Groups of genes, and the analyses that every group gets."""

from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from coexscale.results import schemas
from coexscale.results.run_tables import RunTables
from coexscale.results.tables import from_parts, positions, where


class Group(NamedTuple):
    """`rows` are among the usable genes, with the leading gene first."""

    name: str
    kind: str
    rows: np.ndarray
    parent: str = ""  # of a subcluster
    reproducibility: float = np.nan

    @property
    def is_cluster(self) -> bool:
        return self.kind in ("cluster", "subcluster")


def own_groups(run: RunTables) -> list[Group]:
    table = run.columns("inputs/groups")
    return [
        Group(name, "own", positions(run.model.genes, where(table, group=name)["gene"]))
        for name in dict.fromkeys(table["group"])
    ]


def analyse_groups(
    run: RunTables, groups: Sequence[Group], condition: str | None
) -> dict[str, pa.Table]:
    """The table of the groups' genes and the table of each analysis, by name."""
    genes, symbols = run.model.genes, run.symbols(run.model.genes)
    members = (
        {"group": name, "kind": kind, "gene": genes[rows], "symbol": symbols[rows]}
        for name, kind, rows, *_ in groups
    )
    tables = {"groups": from_parts(schemas.GROUPS, members)}
    for name, analysis in schemas.ANALYSES.items():
        module = import_module(f"coexscale.pipeline.analyses.{name}")
        tables[name] = from_parts(analysis.columns, module.analyse(run, groups, condition))
    return tables
