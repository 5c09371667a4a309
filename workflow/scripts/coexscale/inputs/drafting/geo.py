"""What the preamble of a GEO SOFT or series matrix file says about its samples."""

from collections import defaultdict
from collections.abc import Sequence

from coexscale.inputs.formats.delimited import split_rows
from coexscale.inputs.formats.times import time_heading_unit

# Subsets of these types tell replicates apart, not conditions.
_REPLICATE_TYPES = {"individual", "replicate", "specimen"}


def sample_labels(preamble: Sequence[str], accessions: Sequence[str]) -> list[list[str]]:
    """Ways to describe the samples in words, the most reliable first."""
    fields = defaultdict(list)
    for row in split_rows(preamble, "\t"):
        fields[row.cells[0]].append(row.cells[1:])
    order = next(iter(fields["!Sample_geo_accession"]), [])
    characteristics = [_timed(cells) for cells in fields["!Sample_characteristics_ch1"]]
    series = [*fields["!Sample_title"], *filter(None, characteristics)]
    described = [_subsets(preamble), *(dict(zip(order, s, strict=False)) for s in series)]
    return [[d[a] for a in accessions] for d in described if all(a in d for a in accessions)]


def _timed(cells: Sequence[str]) -> list[str]:
    """The values of a characteristic such as `time (h): 2`, with their unit."""
    pairs = [cell.partition(":") for cell in cells]
    units = [time_heading_unit(key) for key, _, _ in pairs]
    if None in units:
        return []
    return [f"{value} {unit}".strip() for (_, _, value), unit in zip(pairs, units, strict=True)]


def _subsets(preamble: Sequence[str]) -> dict[str, str]:
    subsets: list[dict[str, str]] = []
    for line in preamble:
        key, _, value = (part.strip() for part in line.partition("="))
        if key == "^SUBSET":
            subsets.append({})
        elif key.startswith("!subset_") and subsets:
            subsets[-1][key.removeprefix("!subset_")] = value
    words = defaultdict(list)
    for subset in subsets:
        if subset.get("type") not in _REPLICATE_TYPES:
            for accession in subset.get("sample_id", "").split(","):
                words[accession.strip()].append(subset.get("description", ""))
    return {accession: " ".join(parts) for accession, parts in words.items()}
