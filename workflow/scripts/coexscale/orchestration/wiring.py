"""A study's plan as the inputs, outputs and parameters of Snakemake's rules."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from coexscale.errors import DamagedTableError
from coexscale.files import checksum
from coexscale.inputs.messages import counted, some
from coexscale.inputs.plan import InputPlan
from coexscale.orchestration.code_hash import code_hash
from coexscale.orchestration.outdated import move_outdated
from coexscale.pipeline.plan import WILDCARD, Plan, Task
from coexscale.versions import software_versions


class Wiring:
    """Each public method that takes a stage's `name` gives one part of its rule."""

    def __init__(self, inputs: InputPlan) -> None:
        self.inputs, self.plan = inputs, Plan(inputs.settings, inputs.sheet.conditions)
        self.outdir = Path(inputs.settings["outdir"]).as_posix()
        self._versions = software_versions()

    def paths(self, files: Iterable[str]) -> list[str]:
        return [f"{self.outdir}/{file}" for file in files]

    def reads(self, name: str) -> Callable[[Any], list[str]]:
        def files(wildcards: Any) -> list[str]:
            task = self.plan.task(name, dict(wildcards.items()))
            # Snakemake would take braces for a wildcard, so `told` watches such files.
            return self.paths(task.reads) + [f for f in self.sources(task) if "{" not in f]

        return files

    def writes(self, name: str, **marks: Callable[[str], Any]) -> list[Any]:
        """`marks` wraps files in such as `report`, by their names with `_` for the dot."""
        stage = self.plan.stages[name]
        own = {wildcard: f"{{{wildcard}}}" for wildcard in WILDCARD.findall(stage.folder)}
        files = self.plan.expand(
            [f"{stage.folder}/{file}".lstrip("/") for file in stage.writes], own
        )
        return [
            marks.get(Path(path).name.replace(".", "_"), str)(path) for path in self.paths(files)
        ]

    def log_of(self, name: str) -> str:
        wildcards = ".".join(f"{{{w}}}" for w in WILDCARD.findall(self.plan.stages[name].folder))
        return f"{self.outdir}/logs/{name}{f'/{wildcards}' * bool(wildcards)}.log"

    def told(self, name: str) -> Callable[[Any], dict[str, Any]]:
        """What the script needs to run the stage. A change to any of it reruns the job."""
        return lambda wildcards: self._told(self.plan.task(name, dict(wildcards.items())))

    def sources(self, task: Task) -> list[str]:
        """The user's files that the job's settings name. Later jobs have them as tables."""
        return self.inputs.files(task.settings) if task.module.startswith("pipeline.study") else []

    def default_targets(self) -> list[str]:
        """With the tables on the way to them, so that one that was deleted is made again."""
        tasks = self.plan.needed_for(self.plan.default_targets())
        kept = (task for task in tasks if task.name not in ("check_inputs", "measure_distances"))
        return self.paths(file for task in kept for file in task.outputs)

    def damaged(self) -> Iterator[DamagedTableError]:
        """An error for each table that was cut short, which Snakemake would take for finished."""
        for path in map(Path, self.paths(self.plan.makers)):
            if path.suffix == ".parquet" and path.is_file():
                with path.open("rb") as file:
                    file.seek(max(path.stat().st_size - 4, 0))
                    if file.read() != b"PAR1":
                        yield DamagedTableError(path)

    def tidy(self, current: Iterable[str]) -> str:
        """Move aside what no longer matches the study, and say so if there was any."""
        inside = {str(path).removeprefix(f"{self.outdir}/") for path in current}
        summed = cache(lambda file: Path(file).is_file() and checksum(file))
        aside, files = move_outdated(
            self.plan, inside, lambda task: (self._told(task), [*map(summed, self.sources(task))])
        )
        places = dict.fromkeys(
            "/".join(Path(f).parts[: 1 + f.startswith("conditions/")]) for f in files
        )
        return (
            f"{counted(len(files), 'file')} no longer matched the study, and went to {aside}: "
            f"{some(places, 8, '')}."
            if files
            else ""
        )

    def _told(self, task: Task) -> dict[str, Any]:
        braced = (Path(file) for file in self.sources(task) if "{" in file)
        watched = {
            "code": code_hash(task.module, *self.plan.stages[task.name].also_decided_by),
            "changed_at": [path.stat().st_mtime_ns for path in braced],
            # Every table follows from the first, so all are made by the versions in run.json.
            "versions": self._versions if task.name == "check_inputs" else {},
        }
        return {
            "task": {key: value for key, value in vars(task).items() if key != "reads"},
            **watched,
        }
