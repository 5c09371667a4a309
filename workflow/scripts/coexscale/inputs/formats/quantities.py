"""What a heading says of its numbers, where a table gives several for each sample."""

import re
from collections.abc import Iterable
from typing import NamedTuple

STATISTICS, DOUBTFUL = "statistics", "statistics or samples"
DERIVED = ("normalised values", "fold changes", "means", DOUBTFUL)

# The quantities that suit clustering best come first. "" is a heading that names no quantity.
_PATTERNS = {
    "counts": r"(raw|read|est|expected)?[. _]?counts?|numreads",
    "normalised counts": r"norm(ali[sz]ed)?[. _]?counts?|counts?[. _](norm(ali[sz]ed)?|scaled)",
    "LFQ intensities": r"(max)?lfq([. _]intensity)?",
    "corrected intensities": r"reporter[. _]intensity[. _]corrected|abundances?[. (]+normalized",
    "TPM": r"tpm",
    "FPKM": r"[fr]pkm|cpm",
    "intensities": r"(reporter[. _])?intensity|abundances?|avg[. _]signal",
    "iBAQ": r"ibaq",
    "": r"(?!)",
    "normalised values": r"normali[sz]ed|vst|rlog",
    "fold changes": r"log2?[. _]?(fc|fold[. _]?change)|fold[. _]?change|l2?fc",
    "means": r"mean|avg|average|median",
    # SD is also the short day, and a peptide may be the treatment.
    DOUBTFUL: r"st?d|sem?|err(or)?|cv|fc|stat|score|peptides?|length|weight|detection|coverage",
    STATISTICS: r"(adj[. _]?)?[pq][. _-]?val(ue)?s?|p[. _]?adj(ust)?|fdr|lfcse|stdev|stderr|psms?"
    r"|variability|significan(t|ce)|ave[. _]?expr|basemean|eff(ective)?[. _]?length|abs[. _]call"
    r"|(spectral|ms[./ ]ms|ratio h[./]l|reporter intensity|abundances)[. ]count|conf[. _](lo|hi)"
    r"|sequence[. ]coverage|unique[. ]peptides|n[. ](proteotypic[. ])?sequences",
}
_RANKS = {name: rank for rank, name in enumerate(_PATTERNS)}
_MATCHERS = {
    name: re.compile(rf"(?<![^\W_])(?:{pattern})(?![^\W_])", re.IGNORECASE)
    for name, pattern in _PATTERNS.items()
}
_NO_SAMPLE = re.compile(
    r"(?<![^\W\d_])(blank|qc|ntc|undetermined)(?![^\W\d_])|^(empty|standard)[\W_]*\d+$",
    re.IGNORECASE,
)
# This does not match `pooled_2h`, or a two-colour array's description of its reference pool.
_POOL = re.compile(r"(?!.*\d ?(h|d|min))(\w+[ .-]|\w+_)?pool(ed)?(?![^\W\d_])\S*( \w+)?", re.I)


class Quantity(NamedTuple):
    """`rest` is the heading without the quantity."""

    name: str
    rest: str

    @property
    def rank(self) -> int:
        return _RANKS[self.name]


def quantity_in(heading: str) -> Quantity:
    matches = [(name, match) for name, form in _MATCHERS.items() if (match := form.search(heading))]
    if not matches:
        return Quantity("", heading)
    # The longest wins: `AVG_Signal` is no mean, and `SD_0h_count` no standard deviation.
    name, match = max(matches, key=lambda f: (f[0] == STATISTICS, f[0] != DOUBTFUL, len(f[1][0])))
    parts = (part.strip(" ._-:()") for part in (heading[: match.start()], heading[match.end() :]))
    return Quantity(name, heading if name == DOUBTFUL else "_".join(filter(None, parts)))


def is_spread(heading: str) -> bool:
    """Whether a heading names a statistic such as SD, even beside a quantity as in `sd_tpm`."""
    return bool(_MATCHERS[DOUBTFUL].search(heading) or _MATCHERS[STATISTICS].search(heading))


def has_counterpart(heading: str, others: Iterable[str]) -> bool:
    """Whether another heading has a word in the place of its SD, as `LD_2h` has for `SD_2h`."""
    form = r"[^\W\d_]{2,}".join(
        map(re.escape, _MATCHERS[DOUBTFUL].sub("\0", heading, 1).split("\0"))
    )
    return any(re.fullmatch(form, other) for other in others)


def is_no_sample(label: str) -> bool:
    """Whether a label names a blank, a pool or a statistic."""
    name = re.split(r"[/\\]", label)[-1]
    return (
        bool(_NO_SAMPLE.search(name) or _POOL.fullmatch(name))
        or quantity_in(name).name == STATISTICS
    )
