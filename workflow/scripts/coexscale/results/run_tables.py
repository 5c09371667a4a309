"""The tables of a run, on disk or in memory. `Run` adds what users call."""

import json
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from coexscale.errors import InputError
from coexscale.files import PathLike
from coexscale.notes import Note
from coexscale.results.expression import Selection
from coexscale.results.means import Model
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import Columns, Table, read_columns


class RunTables:
    """Reads the files under `outdir`, or else takes them from `held` by their paths."""

    def __init__(self, outdir: PathLike, held: Mapping[str, Any] | None = None) -> None:
        self.outdir, self._in_memory = Path(outdir), held
        self._conditions = table = self.columns("inputs/conditions")
        roles = table.setdefault("role", np.full(len(table["folder"]), ""))  # format 1 has none
        self.conditions: list[str] = table["condition"][roles != "control"].tolist()

    @classmethod
    def unfinished(cls, conditions: PathLike, sweeps: Sequence[tuple[str, str]]) -> Self:
        """Open the run around this inputs/conditions.parquet for a job, before it has a record."""
        run = cls(Path(conditions).parents[1])
        run.sweeps = list(sweeps)
        return run

    @cached_property
    def record(self) -> dict[str, Any]:
        return json.loads(self._text("run.json"))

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

    def findings(self, *codes: str) -> list[Note]:
        """What the model and the choice of genes recorded under these codes."""
        return [
            Note(level, code, json.loads(facts), condition)
            for notes in map(self.columns, ("inputs/notes", "genes/notes"))
            for level, code, facts, condition in zip(
                notes["level"], notes["code"], notes["facts"], notes["condition"], strict=True
            )
            if code in codes
        ]

    def facts(self, code: str) -> dict[str, Any]:
        """The facts of a finding that a run has once at most, or none if it lacks the finding."""
        return next((finding.facts for finding in self.findings(code)), {})

    def has(self, name: str) -> bool:
        """Whether the run has this table. Runs in an earlier format lack some."""
        file = f"{name}.parquet"
        return (
            (self.outdir / file).is_file() if self._in_memory is None else file in self._in_memory
        )

    def stored(self, name: str) -> Table:
        return self._find(f"{name}.parquet")

    def columns(self, name: str) -> Columns:
        return read_columns(self.stored(name))

    def sweep_tables(self, folder: str) -> SweepTables:
        return SweepTables(self.stored(f"{folder}/sweep"), self.stored(f"{folder}/partitions"))

    def _text(self, name: str) -> str:
        source = self._find(name)
        return source.read_text(encoding="utf-8") if isinstance(source, Path) else source

    def _find(self, name: str) -> Any:
        path = self.outdir / name
        if self._in_memory is None and path.is_file():
            return path
        if self._in_memory and name in self._in_memory:
            return self._in_memory[name]
        raise InputError(
            f"{path} does not exist. Name the `outdir` of a finished run, and a distance and "
            "variant that are in its config."
        )
