"""Fetching the files behind `organism`. A failure does not stop the run, and a later run retries.

The job leaves a receipt. Its `attempt` goes up, which reruns the job, only when a missing file has
become available or a fetched one has changed. A finished run thus stays finished while offline.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from coexscale.files import PathLike
from coexscale.inputs.annotations.providers import MIRROR, is_offline, provided_files
from coexscale.settings import Settings

RECEIPT = "inputs/organism.json"


@dataclass
class Receipt:
    """`files` maps a role to its path, and `missing` to the reason why there is none."""

    attempt: int = 0
    files: dict[str, str] = field(default_factory=dict)
    missing: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, path: PathLike) -> "Receipt":
        try:
            return cls(**json.loads(Path(path).read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            return cls()

    def text(self) -> str:
        return json.dumps(asdict(self), indent=2) + "\n"


def fetch_organism(settings: Settings, genes: Sequence[str], attempt: int = 0) -> Receipt:
    from coexscale.inputs.download import DownloadError, download, probe

    sources, receipt = provided_files(settings, genes), Receipt(attempt)
    absent = [source for source in sources.values() if not Path(source.path).is_file()]
    answers = {} if is_offline() else probe([source.urls[0] for source in absent])
    for role, source in sources.items():
        if source in absent and source.urls[0] not in answers:
            receipt.missing[role] = f"{MIRROR} is off" if is_offline() else "no connection"
            continue
        try:
            if source in absent:
                download(source.urls, "", source.path)
            receipt.files[role] = source.path
        except DownloadError as error:
            receipt.missing[role] = error.cause
    return receipt


def next_attempt(receipt_path: PathLike, settings: Settings) -> int:
    receipt, sources = Receipt.read(receipt_path), provided_files(settings)
    missing = [sources[role] for role in receipt.missing if role in sources]
    kept = [Path(path) for path in receipt.files.values()]
    changed = any(Path(source.path).is_file() for source in missing) or any(
        not path.is_file() or path.stat().st_mtime > Path(receipt_path).stat().st_mtime
        for path in kept
    )
    if missing and not changed and not is_offline():
        from coexscale.inputs.download import probe  # slow to import, and seldom needed here

        changed = any(probe([source.urls[0] for source in missing]).values())
    return receipt.attempt + changed
