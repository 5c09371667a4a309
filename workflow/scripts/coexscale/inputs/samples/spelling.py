"""Undoing what paths, sequencers, R and pandas do to samples' labels."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from coexscale.inputs.formats.quantities import quantity_in
from coexscale.inputs.samples.sheet import FEWEST_TIMES

_START = r"(?<![^\W_])"
_POINTED = re.compile(r"(?<![\d])(?<!\d\.)(\d+)\.(\d+)(?!\.?\d)")
_USUAL_DECIMALS, _MOST_REPLICATES = {"0", "00", "25", "5", "50", "75"}, 12
_SUFFIXES = re.compile(
    r"(\.(gz|bz2|xz|zip|txt|[tc]sv|tab|pcl|soft|xls[xmb]?|ods|parquet|h5ad|rds|rda|rdata|sf"
    r"|genes|isoforms|results|out|htseq|featurecounts)|[._]?ReadsPerGene)+$",
    re.IGNORECASE,
)
_RAW_FILE = re.compile(
    r"(.+?)(?:[._]sorted|[._/]?Aligned\..*)?\.(?:bam|sam|cram|raw|d|mzml|wiff|dia|cel)", re.I
)
_TECHNICAL_MARK = re.compile(
    r"[\s_.-]*(?<![^\W_])(L00\d|(lane|tr|tech(nical)?[\s_.-]?(rep(licate)?)?)[\s_.-]?\d+)(?![^\W_])",
    re.IGNORECASE,
)


def plainly_spelled(labels: Sequence[str]) -> list[str]:
    return _with_points_as_separators(_as_before_renaming(_spelled_out(bare_names(labels))))


def slips_in(values: Sequence[str]) -> dict[str, str]:
    """Map each rare spelling to the usual one that differs only in case or a full stop."""
    counts, usual = Counter(values), dict[str, str]()
    firsts = {v: usual.setdefault(v.casefold().rstrip("."), v) for v, _ in counts.most_common()}
    return {value: first for value, first in firsts.items() if counts[value] <= counts[first] / 3}


def technical_mark(label: str) -> str:
    """Return the label's mark of a technical replicate, such as `L001` or `tr2`, or ""."""
    return match[1] if (match := _TECHNICAL_MARK.search(label)) else ""


def without_technical_mark(label: str) -> str:
    return _TECHNICAL_MARK.sub("", label)


def file_stem(path: Path) -> str:
    return _SUFFIXES.sub("", path.name)


def table_names(paths: Sequence[Path], worksheets: Sequence[str]) -> list[str]:
    """Name the tables by their worksheets, files or folders, whichever tell them apart."""
    folders = [path.absolute().parent for path in paths]
    shared = os.path.commonpath(folders)
    parts = [
        list(worksheets),
        [quantity_in(stem).rest or stem for stem in map(file_stem, paths)],
        ["_".join(folder.relative_to(shared).parts) for folder in folders],
    ]
    for names in parts:
        if all(names) and len(set(names)) == len(paths):
            return names
    return ["_".join(filter(None, row[::-1])) for row in zip(*parts, strict=True)]


def shape_of(label: str) -> str:
    """Return a label without the numbers and lone letters that tell samples apart."""
    if label.isalpha():
        return label
    return re.sub(r"-?\d+(\.\d+)?", "0", re.sub(r"(?<![^\W_])[^\W\d_](?![^\W_])", "a", label))


def bare_names(labels: Sequence[str]) -> list[str]:
    """Shorten labels that are paths of raw data to their file names, or else their folders."""
    paths = {
        label: re.split(r"[/\\]", m[1]) for label in labels if (m := _RAW_FILE.fullmatch(label))
    }
    if any(re.search(r"(?i)\.[a-c]$", label) for label in labels):  # `.D` is then a replicate
        return list(labels)
    names = {label: "_".join(parts) for label, parts in paths.items()}
    for depth in range(1, max(map(len, paths.values()), default=0) + 1):
        short = {label: parts[-min(depth, len(parts))] for label, parts in paths.items()}
        if len(set(short.values())) == len(paths):
            names = short
            break
    return [names.get(label, label) for label in labels]


def _spelled_out(labels: Sequence[str]) -> list[str]:
    """Undo what file names and R do to decimals, and keep `-Dox` apart from `+Dox`."""
    labels = [re.sub(r"(?<=\d)[p,](?=\d\d?\s?[hd])", ".", label) for label in labels]
    labels = [re.sub(r"(\d(?:h|hr|min|d))([A-H])$", r"\1_\2", label) for label in labels]
    split = [
        re.sub(rf"{_START}(t?\d)_(2?5|75)(?=\s?[hd])", r"\1.\2", s, flags=re.I) for s in labels
    ]
    # In 0_5h, 1h and 2h the 0 belongs to the time. In 0_5h and 0_10h it does not.
    if not any(re.search(rf"{_START}\d+_\d+\s?[hd]", label) for label in split):
        labels = split
    if any("+" in label for label in labels):
        minus = r"(?<![^\W_])-(?=[^\W\d_])|(?<=[^\W_])-(?![^\W_])"
        labels = [re.sub(minus, "minus", label) for label in labels]
    return labels


def _with_points_as_separators(labels: list[str]) -> list[str]:
    """Replace the points in labels by `_` where they separate parts and do not mark decimals.

    That is so where other labels have a separator in the same place, and where the numbers on
    either side make a grid, as in 2.1, 2.3, 6.1, 6.2 and 8.3.
    """
    matches = [match for label in labels if (match := _POINTED.search(label))]
    pairs = {match.groups() for match in matches}
    if len(matches) < len(labels):
        separators = {tuple(re.findall(r"[\W_]+", label)) for label in labels}
        is_separator = matches and len(separators) == 1
        return [label.replace(".", "_") for label in labels] if is_separator else labels
    if {right for _, right in pairs} <= _USUAL_DECIMALS:
        return labels
    sides = [Counter(side) for side in zip(*pairs, strict=True)]
    recurs = all(sum(n > 1 for n in side.values()) >= len(side) / 2 for side in sides)
    counts = any(all(1 <= int(number) <= _MOST_REPLICATES for number in side) for side in sides)
    if not (recurs and counts and max(map(len, sides)) >= FEWEST_TIMES):
        return labels
    if all(m.end() == len(m.string) and 0 < int(m[2]) < 10 for m in matches):
        return [_POINTED.sub(r"\1_rep\2", label) for label in labels]
    return [_POINTED.sub(r"\1_\2", label) for label in labels]


def _as_before_renaming(labels: list[str]) -> list[str]:
    """pandas and R rename repeated headings to 15, 15.1 and 15.2. Those are replicates."""
    if sum(label.endswith(".1") for label in labels) < 2:
        return labels
    present, originals = set(labels), {}
    for copy in filter(None, (re.fullmatch(r"(.+)\.([1-9])", label) for label in labels)):
        if {copy[1], *(f"{copy[1]}.{n}" for n in range(1, int(copy[2])))} <= present:
            originals[copy[0]] = copy[1]
    return [originals.get(label, label) for label in labels]
