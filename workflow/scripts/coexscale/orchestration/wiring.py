"""A study's plan as the inputs, outputs and parameters of Snakemake's rules."""

import json
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from coexscale.errors import DamagedTableError, InputError
from coexscale.files import checksum
from coexscale.inputs.annotations.fetching import RECEIPT
from coexscale.inputs.messages import counted, some
from coexscale.inputs.plan import InputPlan
from coexscale.orchestration.code_hash import code_hash, digest
from coexscale.orchestration.outdated import MadeFiles
from coexscale.pipeline.plan import WILDCARD, Plan, Task
from coexscale.pipeline.stages import UNCHECKED
from coexscale.versions import software_versions

# A run with other values of these settings has the same results.
_NO_MATTER = ("threads", "outdir", "downloads")


class Wiring:
    """Each public method that takes a stage's `name` gives one part of its rule."""

    def __init__(self, inputs: InputPlan) -> None:
        self.inputs, self.plan = inputs, Plan(inputs.settings, inputs.sheet.conditions)
        self._outdir, self._versions = Path(inputs.settings["outdir"]), software_versions()
        results = {Path(path).resolve() for path in self.paths(self.plan.makers)}
        for file in inputs.files(inputs.settings):
            if Path(file).resolve() in results:
                raise InputError(
                    f"{file} is an input, and also the name of a result that would overwrite it. "
                    "Rename that file, or choose another `outdir`."
                )

    def paths(self, files: Iterable[str]) -> list[str]:
        return [(self._outdir / file).as_posix() for file in files]

    def reads(self, name: str, wildcards: Any) -> list[str]:
        task = self.plan.task(name, dict(wildcards.items()))
        # Snakemake would take braces for a wildcard, so `told` watches such files.
        return self.paths(task.reads) + [file for file in self.sources(task) if "{" not in file]

    def writes(self, name: str, **names: str) -> dict[str, str | list[str]]:
        """The outputs by name. A file's name is its stem, unless `names` gives it another."""
        stage, outputs = self.plan.stages[name], dict[str, str | list[str]]()
        own = {wildcard: f"{{{wildcard}}}" for wildcard in WILDCARD.findall(stage.folder)}
        given = {file: key for key, file in names.items()}
        for file in stage.writes:
            paths = self.paths(self.plan.expand([f"{stage.folder}/{file}".lstrip("/")], own))
            plain = Path(Path(file).name.removeprefix(UNCHECKED))
            outputs[given.get(plain.name, plain.stem)] = paths if "{" in file else paths[0]
        return outputs

    def log_of(self, name: str) -> str:
        wildcards = ".".join(f"{{{w}}}" for w in WILDCARD.findall(self.plan.stages[name].folder))
        return self.paths([f"logs/{name}{f'/{wildcards}' * bool(wildcards)}.log"])[0]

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

    def begin(self) -> None:
        MadeFiles(self.plan.settings, self._recipes()).begin()

    def tidy(self, current: Iterable[str]) -> str:
        """Move aside what no longer matches the study, and say so if there was any."""
        files = dict(zip(self.paths(self.plan.makers), self.plan.makers, strict=True))
        made = MadeFiles(self.plan.settings, self._recipes())
        aside, moved = made.end({files[path] for path in map(str, current) if path in files})
        if not moved:
            return ""
        places = ("/".join(Path(f).parts[: 1 + f.startswith("conditions/")]) for f in moved)
        return (
            f"{counted(len(moved), 'file')} no longer matched the study, and went to {aside}: "
            f"{some(dict.fromkeys(places), 8, '')}."
        )

    def _recipes(self) -> dict[str, str]:
        """For each file, a digest of the settings, code and sources of all the jobs behind it."""
        summed = cache(lambda file: Path(file).is_file() and checksum(file))

        @cache
        def recipe(task: Task) -> str:
            settings = {key: value for key, value in task.settings.items() if key not in _NO_MATTER}
            sources = self.sources(task) + self.paths({RECEIPT} & set(task.reads))
            brought = self.plan.expand(self.plan.stages[task.name].brings, task.wildcards)
            before = [recipe(self.plan.makers[file]) for file in task.reads if file not in brought]
            parts = self._told(task) | {"task": settings}, [*map(summed, sources)], before
            return digest(json.dumps(parts, sort_keys=True).encode())

        return {file: recipe(task) for file, task in self.plan.makers.items()}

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
