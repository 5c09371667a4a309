"""What the rules need to know of the inputs before any is read. Quick to import."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from coexscale.errors import InputError
from coexscale.inputs.annotations.providers import provided_files
from coexscale.inputs.formats.unpack import require_file
from coexscale.inputs.messages import Problems
from coexscale.inputs.samples.roles import settled
from coexscale.inputs.samples.sheet import read_sheet, table_sources
from coexscale.inputs.sources import Source, named_sources, string_names
from coexscale.settings import Settings, pick

_EXPRESSION = (
    "samples",
    "values",
    "archive",
    "gene_list",
    "covariates",
    "numeric_covariates",
    "nested_covariates",
    "technical_replicates",
    "size_factors",
    "time_model",
    "sample_weights",
    "detection_limit",
    "control",
    "reference",
    "transcripts",
    "length_correction",
    "reference_genes",
)
_ANNOTATIONS = ("organism", "ontology", "annotations", "gene_sets")
_READING_LIMITS = ("rows", "samples", "times", "unpacked_mb")
_PACKED = {".gz", ".tgz", ".bz2", ".xz", ".zip", ".xlsx", ".ods", ".parquet"}
_PACKING_RATIO = 8
_ASSUMED_DOWNLOAD_MB = 200
_ORGANISM_MB = 300


@dataclass(frozen=True)
class Needs:
    """One rule's files, and the settings whose change must rerun it."""

    files: list[str]
    settings: dict[str, Any]
    unpacked_mb: float


class InputPlan:
    def __init__(self, settings: Settings) -> None:
        self._sources = named_sources(settings)
        self.has_organism = bool(provided_files(settings))
        try:
            self.sheet = read_sheet(settings)
        except InputError as error:
            # No job can be planned without the sheet, so missing files are reported with it.
            problems = Problems(error.problems)
            for source in self._sources.values():
                with problems.gathering():
                    if not source.urls:
                        require_file(source)
            raise InputError(*problems) from None
        self.settings = settled(settings, self.sheet)
        # A file that exists is not made a rule's output, since a rerun would then delete it.
        awaited = (s for s in self._sources.values() if s.urls and not Path(s.path).is_file())
        self.downloads = {Path(source.path).name: source for source in awaited}
        self.networks = [name for name, entry in settings["networks"].items() if entry]
        self.networks_mb = self._needs("networks").unpacked_mb
        self.expression = self._needs(*_EXPRESSION)
        self.expression.settings.update(pick(self.settings, "filter.method", "filter.min_count"))
        self.annotations = self._needs(*_ANNOTATIONS)
        self.fetching = pick(settings, "organism", "ontology", "downloads", "limits.unpacked_mb")
        self.annotations_mb = self.annotations.unpacked_mb + _ORGANISM_MB * self.has_organism
        everything = self._needs(*_EXPRESSION, *_ANNOTATIONS, "networks")
        self.all_files = sorted([*everything.files, *everything.settings["changed_at"]])
        self.all_mb = everything.unpacked_mb

    def network(self, name: str) -> Needs:
        needs = self._needs(f"networks.{name}")
        needs.settings["networks"] = {name: self.settings["networks"][name]}
        return needs

    def _needs(self, *keys: str) -> Needs:
        sources = [s for key, s in self._sources.items() if {key, key.split(".")[0]} & set(keys)]
        if "samples" in keys:
            sources += [
                Source("", self.sheet.path),
                *table_sources(self.sheet, self.settings).values(),
            ]
        sources += [Source("", path) for s in sources if (path := string_names(s.path))]
        # A missing file is left to the readers, whose message says where it was named.
        available = {s.path: s for s in sources if s.urls or Path(s.path).is_file()}
        settings = {key: self.settings[key] for key in (*keys, "downloads") if key in self.settings}
        settings["limits"] = {key: self.settings["limits"][key] for key in _READING_LIMITS}
        # Snakemake takes braces in an input for a wildcard, so such files are watched as settings.
        braced = {path for path in available if "{" in path}
        settings["changed_at"] = {path: Path(path).stat().st_mtime_ns for path in sorted(braced)}
        return Needs(sorted(available.keys() - braced), settings, _unpacked_mb(available.values()))


def _unpacked_mb(sources: Iterable[Source]) -> float:
    total = 0.0
    for source in sources:
        path = Path(source.path)
        ratio = _PACKING_RATIO if path.suffix.lower() in _PACKED else 1
        guess = path.stat().st_size * ratio / 1e6 if path.is_file() else _ASSUMED_DOWNLOAD_MB
        total += min(guess, source.limit_mb)
    return total
