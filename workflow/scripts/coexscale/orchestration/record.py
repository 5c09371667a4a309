"""The contents of run.json, which records what a run was made from."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from coexscale.files import PathLike
from coexscale.inputs.annotations.fetching import RECEIPT, Receipt
from coexscale.results.schemas import FORMAT_VERSION


def checksum(path: PathLike) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _files_read(settings: Mapping[str, Any], inputs: Sequence[str]) -> Iterator[str]:
    """The inputs' paths, with a receipt or a linked download replaced by the real files."""
    for file in inputs:
        path = Path(file)
        if path == Path(settings["outdir"], RECEIPT):
            yield from Receipt.read(path).files.values()
        elif path.is_symlink() and path.parent == Path(settings["downloads"]):
            yield (path.parent / path.readlink()).as_posix()
        else:
            yield str(file)


def run_record(
    settings: Mapping[str, Any],
    inputs: Sequence[str],
    versions: PathLike,
    go_versions: Mapping[str, str] | None = None,
) -> str:
    """The text of run.json. `versions` is the first job's, as this job may run elsewhere."""
    record = {
        "format": FORMAT_VERSION,
        "versions": json.loads(Path(versions).read_text(encoding="utf-8")),
        "seed": settings["seed"],
        "config": settings,
        "input_sha256": {file: checksum(file) for file in _files_read(settings, inputs)},
        "gene_ontology": go_versions,
    }
    return json.dumps(record, indent=2, ensure_ascii=False) + "\n"
