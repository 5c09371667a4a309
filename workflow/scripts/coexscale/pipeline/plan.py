"""The jobs of one study: its stages, for each of its conditions, distances and networks."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from coexscale.inputs.folders import folder_names
from coexscale.inputs.samples.roles import controls_of
from coexscale.pipeline.stages import declare, diagnostic_tables, has_single_conditions
from coexscale.settings import Settings

WILDCARD = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True, eq=False)
class Task:
    """One job of a stage. All paths are relative to `outdir`, and `writes` is below `folder`."""

    name: str
    module: str
    wildcards: dict[str, str]
    folder: str
    reads: list[str]
    writes: list[str]
    settings: Settings

    @property
    def outputs(self) -> list[str]:
        return [f"{self.folder}/{file}".removeprefix("/") for file in self.writes]


class Plan:
    """`settings` must have passed `settled`. `conditions` are all of the sheet's, controls too."""

    def __init__(self, settings: Settings, conditions: Iterable[str], on_disk: bool = True) -> None:
        named = folder_names(conditions)
        mocks = controls_of(settings, list(named.values())).values()
        self.folders = {folder: name for folder, name in named.items() if name not in mocks}
        self.settings, self.stages = settings, declare(settings, len(self.folders), on_disk)
        self.values: dict[str, list[str]] = {
            "condition": list(self.folders),
            "distance": settings["distances"],
            "papers_distance": [name for name in settings["distances"] if name != "response"],
            "variant": settings["variants"],
            "network": [name for name, source in settings["networks"].items() if source],
        }

    def expand(self, patterns: Iterable[str], fixed: Mapping[str, str] | None = None) -> list[str]:
        """The files, for every value of each wildcard that is not `fixed`."""
        files = (
            pattern.format_map(wildcards)
            for pattern in patterns
            for wildcards in self._fillings(pattern, fixed or {})
        )
        return list(dict.fromkeys(files))

    def task(self, name: str, wildcards: Mapping[str, str]) -> Task:
        stage = self.stages[name]
        reads, keys = (
            declared(wildcards["distance"]) if callable(declared) else declared
            for declared in (stage.reads, stage.settings)
        )
        return Task(
            name,
            stage.module,
            dict(wildcards),
            stage.folder.format_map(wildcards),
            self.expand([*reads, *stage.brings], wildcards),
            self.expand(stage.writes, wildcards),
            pick(self.settings, self.expand(keys, wildcards)),
        )

    def tasks(self, *names: str) -> list[Task]:
        return [
            self.task(name, wildcards)
            for name in names
            for wildcards in self._fillings(self.stages[name].folder, {})
        ]

    def outputs(self, *names: str) -> list[str]:
        return [file for task in self.tasks(*names) for file in task.outputs]

    @cached_property
    def makers(self) -> dict[str, Task]:
        """Every file that this study can have, with the job that makes it."""
        return {file: task for task in self.tasks(*self.stages) for file in task.outputs}

    def needed_for(self, files: Iterable[str]) -> list[Task]:
        """The jobs behind these files, in an order in which they can run."""
        order: dict[Task, None] = {}

        def visit(wanted: Iterable[str]) -> None:
            for task in map(self.makers.__getitem__, wanted):
                if task not in order:
                    visit(task.reads)
                    order[task] = None

        visit(files)
        return list(order)

    def tables(self, with_diagnostics: bool) -> list[str]:
        """The tables that a run is for. All others are made because these need them."""
        files = self.outputs("describe_modules", "tabulate_answer")
        if with_diagnostics or has_single_conditions(self.settings):
            files += self.outputs("tabulate_clusters", "sweep_interactions")
        return files + self.expand(diagnostic_tables(len(self.folders))) * with_diagnostics

    def default_targets(self) -> list[str]:
        is_diagnosed = self.settings["diagnostics"]
        files = self.tables(is_diagnosed) + self.outputs("build_report", "plot_overview")
        if is_diagnosed:
            files += self.outputs("plot_condition", "plot_study")
            files += self.tasks("plot_details")[0].outputs
        return files

    def _fillings(self, pattern: str, fixed: Mapping[str, str]) -> Iterator[dict[str, str]]:
        free = [name for name in dict.fromkeys(WILDCARD.findall(pattern)) if name not in fixed]
        for values in product(*(self.values[name] for name in free)):
            yield {**fixed, **dict(zip(free, values, strict=True))}


def pick(settings: Settings, keys: Iterable[str]) -> Settings:
    """Keep only these keys, such as `sweep.restarts`, so that no other key causes a rerun."""
    picked: Settings = {}
    for key in keys:
        section, _, inner = key.partition(".")
        if key in settings:
            picked[key] = settings[key]
        elif inner:
            picked[section] = picked.get(section, {}) | pick(settings[section], [inner])
    return picked
