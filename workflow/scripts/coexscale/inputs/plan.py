"""What the rules need to know of the user's files before any is read. Quick to import."""

from pathlib import Path

from coexscale.errors import InputError
from coexscale.inputs.formats.unpack import require_file
from coexscale.inputs.messages import Problems
from coexscale.inputs.samples.roles import settled
from coexscale.inputs.samples.sheet import read_sheet, table_sources
from coexscale.inputs.sources import Source, named_sources, string_names
from coexscale.settings import Settings

_PACKED = {".gz", ".tgz", ".bz2", ".xz", ".zip", ".xlsx", ".ods", ".parquet"}
_PACKING_RATIO = 8
_ASSUMED_DOWNLOAD_MB = 200
_ORGANISM_MB = 300


class InputPlan:
    def __init__(self, settings: Settings) -> None:
        sources = named_sources(settings).values()
        try:
            self.sheet = read_sheet(settings)
        except InputError as error:
            # No job can be planned without the sheet, so missing files are reported with it.
            problems = Problems(error.problems)
            for source in sources:
                with problems.gathering():
                    if not source.urls:
                        require_file(source)
            raise InputError(*problems) from None
        self.settings = settled(settings, self.sheet)
        # A file that exists is not made a rule's output, since a rerun would then delete it.
        awaited = (s for s in sources if s.urls and not Path(s.path).is_file())
        self.downloads = {Path(source.path).name: source for source in awaited}

    def files(self, settings: Settings) -> list[str]:
        """The files that these of the study's settings name."""
        return sorted(self._sources(settings))

    def unpacked_mb(self, settings: Settings) -> float:
        total = float(_ORGANISM_MB * bool(settings.get("organism")))
        for source in self._sources(settings).values():
            path = Path(source.path)
            ratio = _PACKING_RATIO if path.suffix.lower() in _PACKED else 1
            guess = path.stat().st_size * ratio / 1e6 if path.is_file() else _ASSUMED_DOWNLOAD_MB
            total += min(guess, source.limit_mb)
        return total

    def _sources(self, settings: Settings) -> dict[str, Source]:
        sources = list(named_sources(settings).values())
        if "samples" in settings:
            sources += [Source("", self.sheet.path), *table_sources(self.sheet, settings).values()]
        sources += [Source("", path) for s in sources if (path := string_names(s.path))]
        # A missing file is left to the readers, whose message says where it was named.
        return {s.path: s for s in sources if s.urls or Path(s.path).is_file()}
