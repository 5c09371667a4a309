"""Hashing the code that decides a stage's result, so that editing it reruns that rule."""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^\s*from coexscale([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
# These check, declare or word things. What they decide reaches a job as its settings and files.
_DECIDE_NOTHING = {
    _PACKAGE / name
    for name in (
        *("errors.py", "files.py", "settings.py", "versions.py", "inputs/messages.py"),
        *("pipeline/plan.py", "pipeline/stages.py", "results/schemas.py"),
    )
}


@cache
def code_hash(module: str, *others: str) -> str:
    """A digest of these modules of the library, and of all that they import, directly or not."""
    seen: set[Path] = set()
    waiting = {file for name in (module, *others) for file in _files(name)}
    while waiting:
        seen |= waiting
        waiting = set().union(*map(_imported, waiting)) - seen - _DECIDE_NOTHING
    return digest(b"".join(map(_source, sorted(seen))))


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _files(name: str) -> list[Path]:
    """A module, or all files of a folder."""
    path = _PACKAGE.joinpath(*name.split("."))
    if not path.is_dir():
        return [path.with_suffix(".py")]
    return [file for file in path.rglob("*.*") if file.suffix != ".pyc"]


@cache
def _source(file: Path) -> bytes:
    return file.read_bytes()


@cache
def _imported(file: Path) -> frozenset[Path]:
    names = []
    for parent, members in _IMPORT.findall(_source(file).decode()):
        names += [parent, *(f"{parent}.{member}" for member in re.findall(r"\w+", members))]
    paths = (_PACKAGE.joinpath(*name.split(".")[1:]).with_suffix(".py") for name in names)
    return frozenset(path for path in paths if path.is_file())
