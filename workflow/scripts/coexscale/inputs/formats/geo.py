"""What the preamble of a GEO SOFT or series matrix file says about its samples."""

from collections import defaultdict
from collections.abc import Sequence

from coexscale.inputs.formats.delimited import split_rows

_FIELDS = {
    "!Sample_geo_accession": "sample",
    "!Sample_title": "title",
    "!Sample_source_name_ch1": "source name",
    "!Sample_description": "description",
}


def sample_columns(preamble: Sequence[str]) -> dict[str, list[str]]:
    """Return columns of the samples' accessions, titles, and characteristics or subsets."""
    samples = _characteristics(preamble) or _subsets(preamble)
    names = dict.fromkeys(name for sample in samples for name in sample)
    return {name: [sample.get(name, "") for sample in samples] for name in names}


def _characteristics(preamble: Sequence[str]) -> list[dict[str, str]]:
    samples: dict[int, dict[str, str]] = defaultdict(dict)
    for row in split_rows(preamble, "\t"):
        field, *cells = row.cells
        for index, cell in enumerate(cells):
            if field in _FIELDS:
                samples[index].setdefault(_FIELDS[field], cell)
            elif field == "!Sample_characteristics_ch1" and cell:
                # Samples may list their characteristics in any order, so a line can mix several.
                key, colon, value = cell.partition(":")
                name = key.strip().lower() if colon else f"characteristic {row.number}"
                samples[index][name] = (value if colon else cell).strip()
    return list(samples.values())


def _subsets(preamble: Sequence[str]) -> list[dict[str, str]]:
    subsets: list[dict[str, str]] = []
    for line in preamble:
        key, _, value = (part.strip() for part in line.partition("="))
        if key == "^SUBSET":
            subsets.append({})
        elif key.startswith("!subset_") and subsets:
            subsets[-1][key.removeprefix("!subset_")] = value
    samples: dict[str, dict[str, str]] = {}
    for subset in subsets:
        for accession in map(str.strip, subset.get("sample_id", "").split(",")):
            sample = samples.setdefault(accession, {"sample": accession})
            sample[subset.get("type", "subset")] = subset.get("description", "")
    return list(samples.values())
