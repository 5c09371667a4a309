"""What a heading says of its numbers, where a table gives several for each sample."""

import re
from typing import NamedTuple

from coexscale.inputs.formats.vocabulary import words_of


class Quantity(NamedTuple):
    """`rank` is lowest for what is best clustered. `rest` is the heading without the quantity."""

    name: str
    rank: int
    rest: str


_PATTERNS = {
    "statistics": r"(adj[. _]?)?[pq][. _-]?val(ue)?s?|p[. _]?adj(ust)?|fdr|lfcse|stat|sd|stdev|sem?"
    r"|cv|stderr|variability|significan(t|ce)|ave[. _]?expr|basemean|score|peptides?|spectral count"
    r"|(ms[./ ]ms|ratio h[./]l|reporter intensity)[. ]count|sequence[. ]coverage|coverage|psms?"
    r"|(effective|eff)?[. _]?length|weight|detection|abs[. _]call|conf[. _](lo|hi)|n[. ]sequences"
    r"|n[. ]proteotypic[. ]sequences",
    "fold changes": r"log2?[. _]?(fc|fold[. _]?change)|fold[. _]?change|l2?fc|fc",
    "means": r"mean|avg|average|median",
    "counts": r"(raw|read|est|expected|norm(alized|alised)?)?[. _]?counts?|numreads",
    "LFQ intensities": r"(max)?lfq([. _]intensity)?|reporter[. _]intensity[. _]corrected",
    "TPM": r"tpm",
    "FPKM": r"[fr]pkm|cpm",
    "intensities": r"(reporter[. _])?intensity|abundances?|avg[. _]signal",
    "iBAQ": r"ibaq",
}
_ORDER = ("counts", "LFQ intensities", "TPM", "FPKM", "intensities", "iBAQ", "")
_RANKS = {name: rank for rank, name in enumerate([*_ORDER, "fold changes", "means", "statistics"])}
_FOUND = {
    name: re.compile(rf"(?<![^\W_])(?:{pattern})(?![^\W_])", re.IGNORECASE)
    for name, pattern in _PATTERNS.items()
}
_NO_SAMPLES = {"blank", "pool", "pooled", "qc", "ntc", "empty", "standard", "undetermined"}


def quantity_in(heading: str) -> Quantity:
    found = [
        (name, match) for name, pattern in _FOUND.items() if (match := pattern.search(heading))
    ]
    if not found:
        return Quantity("", _RANKS[""], heading)
    # The longest wins: `AVG_Signal` is no mean, and `MS/MS count` no count of reads.
    name, match = max(found, key=lambda pair: (pair[0] == "statistics", len(pair[1][0])))
    parts = (heading[: match.start()], heading[match.end() :])
    return Quantity(name, _RANKS[name], "_".join(filter(None, (p.strip(" ._-:()") for p in parts))))


def is_no_sample(label: str) -> bool:
    """A blank, a pool or a statistic."""
    name = re.split(r"[/\\]", label)[-1]
    return bool(_NO_SAMPLES & set(words_of(name))) or quantity_in(name).name == "statistics"
