"""Moving aside the results that no longer match the study.

After each run, a list in `outdir` says of every file what it was made from and what it held. A
file that is not on the list, or that has changed since, may be the user's and stays where it is.
"""

import hashlib
import json
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from coexscale.files import atomic_path
from coexscale.pipeline.plan import WILDCARD, Plan, Task
from coexscale.pipeline.stages import declare
from coexscale.results.schemas import FORMAT_KEY

ASIDE, _LIST = "outdated", ".made.json"
_LAST_BYTES = 2**20


def move_outdated(
    plan: Plan, current: Collection[str], made_from: Callable[[Task], Any]
) -> tuple[Path, list[str]]:
    """Return where files were moved, and which. The run has just brought `current` up to date."""
    outdir = Path(plan.settings["outdir"])

    @cache
    def recipe(task: Task) -> str:
        # Some jobs wait for run.json only so that their results can be opened.
        before = [recipe(plan.makers[file]) for file in task.reads if file != "run.json"]
        return _digest(json.dumps([made_from(task), before], sort_keys=True).encode())

    listed = _read_list(outdir)
    for file in current:
        if file in plan.makers and (outdir / file).is_file():
            listed[file] = [recipe(plan.makers[file]), _contents(outdir / file)]
    outdated = [file for file in _unlisted(plan, outdir, listed.keys()) if file not in current]
    for file, (old_recipe, contents) in list(listed.items()):
        if file not in plan.makers or old_recipe != recipe(plan.makers[file]):
            del listed[file]
            if (outdir / file).is_file() and _contents(outdir / file) == contents:
                outdated.append(file)
            else:
                listed[file] = [old_recipe, contents]
    aside = outdir / ASIDE / f"{datetime.now():%Y-%m-%dT%H%M%S}"
    for file in outdated:
        (aside / file).parent.mkdir(parents=True, exist_ok=True)
        (outdir / file).rename(aside / file)
        with suppress(OSError):  # a folder that still holds anything stays
            for folder in Path(file).parents[:-1]:
                (outdir / folder).rmdir()
    with atomic_path(outdir / _LIST) as scratch:
        kept = {file: entry for file, entry in listed.items() if (outdir / file).exists()}
        scratch.write_text(json.dumps(kept, indent=0), encoding="utf-8")
    return aside, sorted(outdated)


def _read_list(outdir: Path) -> dict[str, list[str]]:
    with suppress(OSError, ValueError):
        listed = json.loads((outdir / _LIST).read_text(encoding="utf-8"))
        return {file: entry for file, entry in listed.items() if _is_inside(Path(file))}
    return {}


def _is_inside(file: Path) -> bool:
    return not file.is_absolute() and ".." not in file.parts


def _unlisted(plan: Plan, outdir: Path, listed: Collection[str]) -> Iterator[str]:
    """What an earlier release or an unfinished run wrote before the samples were last read."""
    first = outdir / "inputs/means.parquet"
    stages = declare(plan.settings | {"ontology": "any"}, n_conditions=2).values()
    patterns = {
        WILDCARD.sub("*", f"{s.folder}/{file}".lstrip("/")) for s in stages for file in s.writes
    }
    for path in (
        {path for pattern in patterns for path in outdir.glob(pattern)} if first.exists() else ()
    ):
        file = path.relative_to(outdir)
        if file.as_posix() not in listed and path.stat().st_mtime < first.stat().st_mtime:
            # Only a Parquet table says who wrote it, and the other files lie among such tables.
            is_nested = file.parts[0] in ("conditions", "networks")
            around = outdir.joinpath(*file.parts[:2]) if is_nested else outdir
            tables = [path] if path.suffix == ".parquet" else around.rglob("*.parquet")
            if any(FORMAT_KEY in _ending(table) for table in tables):
                yield file.as_posix()


def _contents(path: Path) -> str:
    return f"{path.stat().st_size} {_digest(_ending(path))}"


def _ending(path: Path) -> bytes:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _LAST_BYTES, 0))
        return file.read()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
