"""The text of a drafted config and sample sheet, and the account of the draft."""

import csv
import io
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from coexscale.inputs.drafting.account import Answers
from coexscale.inputs.drafting.draft import Draft, Entry
from coexscale.inputs.formats.times import parse_time
from coexscale.inputs.messages import counted
from coexscale.inputs.sources import seen_from

CONFIG, SHEET = "config.yaml", "samples.tsv"

_ALWAYS = ("condition", "file", "column", "time")
_MOST_TABLES = 3
_TIMES_PER_LINE = 12
_COMMENTS = {
    "preset": "The defaults that suit a study of your own. `full` has those of the paper.",
    "values": "What the numbers are: log_ratio, log_intensity, intensity, counts or ct.",
    "transcripts": "The map by which transcripts are added up to genes.",
    "covariates": "Columns of the sample sheet to adjust for.",
    "numeric_covariates": "Columns of the sample sheet to adjust for as a straight line.",
    "technical_replicates": "Samples with the same value in this column are one library.",
    "control": "The mock. The others are measured against it, and it is not clustered itself.",
    "reference": "The condition that the others are compared with.",
    "organism": "Fetches GO terms and gene names. Delete it to work without a network.",
}
_REFERENCE_GENES = """
# Unless the Ct values are normalised already, name the genes to measure them against.
# reference_genes: [GAPDH, ACTB]
"""
_CHOICES = """
# To compare distances, add the slower ones of the paper: [response, cosine, gp].
distances: [response]
# To compare walks, add the directed ones: [undirected, directed, directed_csi].
variants: [undirected]
# No result needs the large table of the distances between all genes.
keep_distances: false
# `diagnostics: true` compares the clusters with those of BHC, which is slow on more genes.
limits: {bhc_genes: 2000}

# Optional. Each takes a path or a URL.
# gene_list: my_genes.txt      # cluster these genes in place of the filter's choice
# ontology: go-basic.obo       # for GO terms, together with `annotations`
# annotations: organism.gaf.gz
# gene_sets:
#   pathways: pathways.gmt
"""


def describe(draft: Draft) -> Iterator[str]:
    """What was found and decided, for the user to check."""
    for source in draft.tables[:_MOST_TABLES]:
        heading = source.layout.header.cell(source.id_column)
        ids = f"`{heading}`" if heading else "a column without a heading"
        grid = source.layout.grid
        yield (
            f"{grid.name}: {counted(len(set(source.table.genes)), 'gene')} "
            f"({'in columns' if source.layout.is_turned else f'ids from {ids}'}), "
            f"{counted(len(source.columns), 'sample')}"
            + (f", values from `{grid.quantity}`" if grid.quantity else "")
        )
    if len(draft.tables) > _MOST_TABLES:
        yield f"and {counted(len(draft.tables) - _MOST_TABLES, 'more table')}"
    said = [line for source in draft.tables for line in source.account.said]
    yield from (f"  {line}" for line in dict.fromkeys([*said, *draft.account.said]))
    for note in draft.account.notes.ordered():
        if note.level == "warning":
            yield f"warning: {f'{note.condition}: ' * bool(note.condition)}{note.message}"
    yield from ("", *_design_table(draft))


def _design_table(draft: Draft) -> Iterator[str]:
    """Conditions by times, with the number of replicates."""
    library = draft.config["technical_replicates"]
    entries = {
        (e.condition, e.time, e.further.get(library, id(e))): e for e in draft.entries
    }.values()
    values = [parse_time(entry.time).value if entry.time else float("inf") for entry in entries]
    titles = dict(sorted((v, e.time or "?") for v, e in zip(values, entries, strict=True)))
    counts = Counter((e.condition or "?", v) for v, e in zip(values, entries, strict=True))
    names = list(dict.fromkeys(name for name, _ in counts))
    width = max(map(len, [*names, "replicates"]))
    for start in range(0, len(titles), _TIMES_PER_LINE):
        own = list(titles)[start : start + _TIMES_PER_LINE]
        yield "replicates".ljust(width) + "".join(f"  {titles[time]:>2}" for time in own)
        for name in names:
            cells = (f"  {counts[name, time] or '-':>{max(len(titles[time]), 2)}}" for time in own)
            yield name.ljust(width) + "".join(cells)


def config_text(config: Mapping[str, Any], folder: Path) -> str:
    text = "# Paths are relative to the folder in which you run coexscale.\n"
    text += f"samples: {SHEET}\noutdir: results\n"
    for key, comment in _COMMENTS.items():
        value = config.get(key)
        if value or key == "values":
            value = seen_from(folder, value) if isinstance(value, Path) else value
            style = None if isinstance(value, list) else False
            entry = yaml.safe_dump({key: value}, allow_unicode=True, default_flow_style=style)
            text += f"\n# {comment}\n" + (entry if value else f"{key}:\n")
        if key == "values" and value == "ct":
            text += _REFERENCE_GENES
    return text + _CHOICES


def sheet_text(draft: Draft) -> str:
    rows = [_row(entry, draft.account.answers) for entry in draft.entries]
    used = [key for key in rows[0] if key in _ALWAYS or any(row[key] for row in rows)]
    text = io.StringIO()
    writer = csv.DictWriter(text, used, extrasaction="ignore", delimiter="\t", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _row(entry: Entry, answers: Answers) -> dict[str, Any]:
    source, label = entry.sample.source, entry.sample.label
    layout = source.layout
    is_clear = label and layout.header.cells.count(label) == 1
    column = list(source.columns)[entry.sample.index]
    return {
        "condition": entry.condition,
        "file": seen_from(answers.folder, source.path),
        "sheet": layout.grid.worksheet,
        "id_column": "" if layout.is_turned else answers.id,
        "value_column": answers.long_values,
        "encoding": answers.encoding,
        "column": label,
        "position": None if is_clear else source.positions[column],
        "time": entry.time,
        **entry.further,
    }
