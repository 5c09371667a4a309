"""Undoing what paths, R and pandas do to samples' labels."""

import re
from collections import defaultdict
from collections.abc import Sequence

from coexscale.inputs.samples.sheet import FEWEST_TIMES

_START = r"(?<![^\W_])"
_RAW_FILE = re.compile(
    r"(.+?)(?:[._]sorted|[._/]?Aligned\..*)?\.(?:bam|sam|cram|raw|d|mzml|wiff|dia|cel)", re.I
)


def plainly_spelled(labels: Sequence[str]) -> list[str]:
    labels = _spelled_out(bare_names(labels))
    # pandas and R rename repeated headings to 15, 15.1, 15.2: those are replicates.
    return _with_dotted_replicates([_as_before_renaming(label, labels) for label in labels])


def bare_names(labels: Sequence[str]) -> list[str]:
    """Where labels are paths of reads or spectra, their file names, or else their folders."""
    paths = {
        label: re.split(r"[/\\]", m[1]) for label in labels if (m := _RAW_FILE.fullmatch(label))
    }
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


def _with_dotted_replicates(labels: list[str]) -> list[str]:
    """In 2.1, 2.2, 4.1, 4.2, 6.1 and 6.2 the point is no decimal mark."""
    copies = defaultdict(list)
    for label in labels:
        if not (dotted := re.fullmatch(r"(.*\d)\.([1-9])", label)):
            return labels
        copies[dotted[1]].append(int(dotted[2]))
    counted_up = sum(sorted(own)[:2] == [1, 2] for own in copies.values())
    if len(copies) < FEWEST_TIMES or counted_up <= len(copies) / 2:
        return labels
    return [f"{label[:-2]}_rep{label[-1]}" for label in labels]


def _as_before_renaming(label: str, labels: Sequence[str]) -> str:
    copy = re.fullmatch(r"(.+)\.([1-9])", label)
    if not copy or sum(other.endswith(".1") for other in labels) < 2:
        return label
    earlier = {copy[1], *(f"{copy[1]}.{n}" for n in range(1, int(copy[2])))}
    return copy[1] if earlier <= set(labels) else label
