"""The stage that writes run.json, which records what a run was made from."""

import json
from pathlib import Path

from coexscale.files import checksum
from coexscale.inputs.annotations.fetching import RECEIPT, Receipt
from coexscale.pipeline.job import Job, Outputs
from coexscale.results.schemas import FORMAT_VERSION


def record_run(job: Job) -> Outputs:
    """The versions are those of the first job, as this one may run elsewhere."""
    settings, receipt = job.settings, job.if_declared(RECEIPT)
    files = [_behind_link(Path(file), settings["downloads"]) for file in job.given.get("files", ())]
    files += Receipt.read(receipt).files.values() if receipt else ()
    record = {
        "format": FORMAT_VERSION,
        "versions": json.loads(job.text("inputs/versions.json")),
        "seed": settings["seed"],
        "config": settings,
        "input_sha256": {file: checksum(file) for file in files},
        "gene_ontology": job.notes_in("inputs/annotation_notes").facts("gene_ontology") or None,
    }
    return {"run.json": json.dumps(record, indent=2, ensure_ascii=False) + "\n"}


def _behind_link(path: Path, downloads: str) -> str:
    """A download from a second address is a link to the file that names that address."""
    is_link = path.is_symlink() and path.parent == Path(downloads)
    return (path.parent / path.readlink() if is_link else path).as_posix()
