"""Which files of a results folder are coexscale's, and moving aside those that no longer match.

A list in `outdir` gives each file's recipe, which is a digest of all that it was made from, and a
digest of its contents. A file that is not on the list, or that has changed since, may be the user's
and stays where it is.
"""

import json
from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from coexscale.errors import InputError
from coexscale.files import atomic_path
from coexscale.orchestration.code_hash import digest
from coexscale.pipeline.plan import Plan
from coexscale.pipeline.stages import exported_tables
from coexscale.settings import Settings

_LIST, _ASIDE = ".made.json", "outdated"
_LAST_BYTES = 2**20


class MadeFiles:
    """`recipes` has today's recipe of every file that the study can have."""

    def __init__(self, settings: Settings, recipes: Mapping[str, str]) -> None:
        self._outdir, self._recipes = Path(settings["outdir"]), recipes
        self._files: dict[str, list[str]] = {}
        try:
            stored = json.loads((self._outdir / _LIST).read_text(encoding="utf-8"))
        except (OSError, ValueError):
            self._enter(self._of_unlisted_run(settings))
            return
        self._files = {file: entry for file, entry in stored["files"].items() if self._has(file)}
        # The last run may have failed or been killed. It wrote what is newer than its start.
        began = (self._outdir / _LIST).stat().st_mtime_ns
        due = {file: recipe for file, recipe in stored["due"].items() if self._has(file)}
        self._enter({f: due[f] for f in due if (self._outdir / f).stat().st_mtime_ns >= began})

    def begin(self) -> None:
        """Note what this run may write, unless it would overwrite a table of the user's."""
        for file in ["notes.parquet", *(f"{name}.tsv" for name in exported_tables())]:
            if self._has(file) and file not in self._files:
                raise InputError(
                    f"{self._outdir / file} was not made by coexscale, which writes a table of "
                    "that name. Rename your file, or choose another `outdir`."
                )
        self._save(due=self._recipes)

    def end(self, current: Collection[str]) -> tuple[Path, list[str]]:
        """Return where files were moved, and which. The run has brought `current` up to date."""
        self._enter({file: self._recipes[file] for file in current if file in self._recipes})
        outdated = sorted(
            file
            for file, (recipe, contents) in self._files.items()
            if file not in current
            and recipe != self._recipes.get(file)
            and contents == _contents(self._outdir / file)
        )
        aside = self._outdir / _ASIDE / f"{datetime.now():%Y-%m-%dT%H%M%S}"
        for file in outdated:
            (aside / file).parent.mkdir(parents=True, exist_ok=True)
            (self._outdir / file).rename(aside / file)
            del self._files[file]
            with suppress(OSError):  # a folder that still holds anything stays
                for folder in Path(file).parents[:-1]:
                    (self._outdir / folder).rmdir()
        self._save(due={})
        return aside, outdated

    def _of_unlisted_run(self, settings: Settings) -> dict[str, str]:
        """The files of an earlier release, or of a copy without the list, by its own record."""
        with suppress(ImportError, OSError, ValueError):
            record = json.loads((self._outdir / "run.json").read_text(encoding="utf-8"))
            from coexscale.results.tables import distinct  # Snakemake may run without pyarrow
            from coexscale.results.upgrade import first_format_with, upgraded_settings

            conditions = distinct(self._outdir / "inputs/conditions.parquet", "condition")
            files = Plan(upgraded_settings(record["config"]), conditions).makers
            recipes = self._recipes if record["config"] == settings else {}
            return {
                f: recipes.get(f, "") for f in files if first_format_with(f) <= record["format"]
            }
        return {}

    def _has(self, file: str) -> bool:
        """Whether the file lies in `outdir` itself, and not behind a link."""
        path = self._outdir.resolve() / file
        return path.is_file() and path.resolve() == path

    def _enter(self, recipes: Mapping[str, str]) -> None:
        for file in filter(self._has, recipes):
            self._files[file] = [recipes[file], _contents(self._outdir / file)]

    def _save(self, due: Mapping[str, str]) -> None:
        with atomic_path(self._outdir / _LIST) as scratch:
            scratch.write_text(json.dumps({"files": self._files, "due": due}), encoding="utf-8")


def _contents(path: Path) -> str:
    """The size and the end stand for the whole, since distances can take gigabytes."""
    size = path.stat().st_size
    with path.open("rb") as file:
        file.seek(max(size - _LAST_BYTES, 0))
        return f"{size} {digest(file.read())}"
