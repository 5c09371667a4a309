"""What a stage's function is given, and what it returns."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import pyarrow as pa

from coexscale.files import PathLike
from coexscale.notes import Notes
from coexscale.pipeline.plan import Task
from coexscale.results.expression import Condition
from coexscale.results.run_tables import RunTables

# The contents of each file that a stage declares. `results/writing.py` lists the kinds.
Outputs = dict[str, Any]


class Unworded(NamedTuple):
    """A table whose `column` of sentences `text/stored.py` will make from the `facts`."""

    table: pa.Table
    column: str
    facts: Sequence[Any]


class Job(RunTables):
    """A run as one job sees it: only the tables and the settings that its stage declares.

    `given` holds what is in no table, such as a study that was handed over in Python.
    """

    def __init__(
        self,
        outdir: PathLike,
        task: Task,
        held: Mapping[str, Any] | None = None,
        given: Mapping[str, Any] | None = None,
        threads: int = 1,
    ) -> None:
        super().__init__(outdir, held)
        self.task, self.settings, self.folder = task, task.settings, task.folder
        self.given, self.threads, self.notes = given or {}, threads, Notes()
        self.distance = task.wildcards.get("distance", "")
        self._readable = set(task.reads)

    def find(self, file: str) -> Any:
        if file not in self._readable:
            raise LookupError(f"{self.task.name} reads {file}, which its stage does not declare")
        return super().find(file)

    def if_declared(self, file: str) -> Any:
        return self.find(file) if file in self._readable else None

    @cached_property
    def condition(self) -> str:
        folder = self.task.wildcards["condition"]
        return next(name for name in self.conditions if self.described[name]["folder"] == folder)

    @cached_property
    def chosen(self) -> Condition:
        """The chosen genes in this job's condition."""
        return self.selection.condition(self.condition)
