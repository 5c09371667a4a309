"""The one reader of a run. The API, the exports, the figures and the report all go through it."""

import html
import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from coexscale.errors import InputError
from coexscale.files import PathLike
from coexscale.genes.findings import Finding
from coexscale.results.answer import TABLES, Answer
from coexscale.results.clustering import Clustering
from coexscale.results.condition import ConditionResults
from coexscale.results.expression import Selection
from coexscale.results.means import Model
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import Columns, Table, read_columns, read_frame, where

if TYPE_CHECKING:
    import pandas as pd


class Run:
    """The results of one study, from `load` or from `cluster_study`.

    Tables are read as they are asked for, so one condition needs no results of the others.

    Attributes
    ----------
    outdir : Path
        The results folder. That of a run held in memory is only a name.
    conditions : list of str
        The names of the clustered conditions, sorted. A control is not among them.

    Examples
    --------
    >>> run.conditions
    ['heat', 'osmotic']
    """

    # For a run that has stored no answer. The API sets it, since the stages lie above this room.
    decide: ClassVar[Callable[["Run"], Mapping[str, Table]] | None] = None

    def __init__(self, outdir: PathLike, held: Mapping[str, Any] | None = None) -> None:
        self.outdir, self._held = Path(outdir), held
        self._conditions = table = self.columns("inputs/conditions")
        self.conditions: list[str] = [
            name
            for name, role in zip(
                table["condition"],
                table.setdefault("role", np.full(len(table["folder"]), "")),
                strict=True,
            )
            if role != "control"
        ]

    @classmethod
    def unfinished(cls, conditions: PathLike, sweeps: Sequence[tuple[str, str]]) -> "Run":
        """For a job: the run around this inputs/conditions.parquet, before it has a record."""
        run = cls(Path(conditions).parents[1])
        run.sweeps = list(sweeps)
        return run

    @cached_property
    def record(self) -> dict[str, Any]:
        """What the run was made from: the contents of `run.json`.

        Examples
        --------
        >>> run.record["config"]["network"]["gamma"]
        0.5
        """
        return json.loads(self._text("run.json"))

    @cached_property
    def answer(self) -> Answer:
        """The run's clusters with their patterns, leading genes and terms, as DataFrames.

        Examples
        --------
        >>> len(run.answer.clusters)
        12
        """
        if Run.decide and not self.has("answer/scale"):
            return Answer(self, Run.decide(self))
        return Answer(self, {name: self.stored(f"answer/{name}") for name in TABLES})

    def __repr__(self) -> str:
        """The summary that ends a run, if it has come that far."""
        with suppress(InputError):
            return self._text("summary.txt")
        return f"coexscale run in {self.outdir}, of {', '.join(self.conditions)}"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    def table(self, name: str, condition: str | None = None) -> "pd.DataFrame":
        """Read any Parquet table.

        Parameters
        ----------
        name : str
            Its path under `outdir`, or under the condition's folder.
        condition : str, optional
            A condition's name or folder.

        Returns
        -------
        DataFrame

        Examples
        --------
        >>> list(run.table("response/network.parquet", condition="heat"))
        ['source', 'target', 'distance', 'weight']
        """
        folder = f"conditions/{self.condition(condition).folder}/" if condition else ""
        return read_frame(self._find(f"{folder}{name}"))

    def clustering(
        self, condition: str, distance: str | None = None, variant: str = "undirected"
    ) -> Clustering:
        """Give one condition's clusters at every scale.

        Parameters
        ----------
        condition : str
            Its name or its folder.
        distance : {"response", "cosine", "gp"}, optional
            By default the first in the config.
        variant : {"undirected", "directed", "directed_csi"}

        Returns
        -------
        Clustering

        Examples
        --------
        >>> run.clustering("osmotic").nearest(12)["cluster"].nunique()
        12
        """
        tables = self.condition(condition).sweep_tables(distance or self.distances[0], variant)
        return self._clustering(tables)

    def modules(self) -> Clustering:
        """Give the clusters across all conditions, at every scale.

        Returns
        -------
        Clustering

        Examples
        --------
        >>> set(run.modules().clusters["k12"].value_counts())
        {12}
        """
        return self._clustering(self.sweep_tables("modules"))

    # What follows serves the other rooms, and is not public.

    @cached_property
    def sweeps(self) -> list[tuple[str, str]]:
        """The distance and variant of each sweep of a condition."""
        config = self.record["config"]
        variants = [
            v for v in ("undirected", "directed", "directed_csi") if v in config["variants"]
        ]
        return [(distance, variant) for distance in config["distances"] for variant in variants]

    @property
    def distances(self) -> list[str]:
        return list(dict.fromkeys(distance for distance, _ in self.sweeps))

    @cached_property
    def selection(self) -> Selection:
        names = ("expression", "status", "signal") if self.has("genes/status") else ("expression",)
        return Selection(*(self.stored(f"genes/{name}") for name in names))

    @cached_property
    def model(self) -> Model:
        return Model(*(self.stored(f"inputs/{name}") for name in ("means", "cells", "conditions")))

    def findings(self, *codes: str) -> list[Finding]:
        """What the model and the choice of genes recorded under these codes."""
        return [
            Finding(code, json.loads(facts), condition)
            for notes in map(self.columns, ("inputs/notes", "genes/notes"))
            for code, facts, condition in zip(
                notes["code"], notes["facts"], notes["condition"], strict=True
            )
            if code in codes
        ]

    def facts(self, code: str) -> dict[str, Any]:
        """Those of a finding that a run has once at most. Empty if it has none."""
        return next((finding.facts for finding in self.findings(code)), {})

    def has(self, name: str) -> bool:
        """Runs in an earlier format lack some tables."""
        file = f"{name}.parquet"
        return (self.outdir / file).is_file() if self._held is None else file in self._held

    def stored(self, name: str) -> Table:
        return self._find(f"{name}.parquet")

    def columns(self, name: str) -> Columns:
        return read_columns(self.stored(name))

    def sweep_tables(self, folder: str) -> SweepTables:
        return SweepTables(self.stored(f"{folder}/sweep"), self.stored(f"{folder}/partitions"))

    def condition(self, name: str) -> ConditionResults:
        row = where(
            self._conditions, **{"condition" if name in self.conditions else "folder": name}
        )
        if "control" in row["role"]:
            raise InputError(
                f"`{name}` is the control of {self.outdir}, and a control is not clustered."
            )
        if not len(row["folder"]):
            known = ", ".join(f"`{each}`" for each in self.conditions)
            raise InputError(f"{self.outdir} has no condition `{name}`. Choose from {known}.")
        return ConditionResults(row["condition"][0], row["time_unit"][0], row["folder"][0], self)

    def _clustering(self, tables: SweepTables) -> Clustering:
        import pandas as pd  # slow to import, and jobs do without it

        genes = pd.Index(self.columns("genes/selected")["gene"], name="gene")
        return Clustering(
            pd.DataFrame(tables.scales()),
            genes,
            self.table("genes/left_out.parquet"),
            tables.read(),
        )

    def _text(self, name: str) -> str:
        found = self._find(name)
        return found.read_text(encoding="utf-8") if isinstance(found, Path) else found

    def _find(self, name: str) -> Any:
        path = self.outdir / name
        if self._held is None and path.is_file():
            return path
        if self._held and name in self._held:
            return self._held[name]
        raise InputError(
            f"{path} does not exist. Name the `outdir` of a finished run, and a distance and "
            "variant that are in its config."
        )
