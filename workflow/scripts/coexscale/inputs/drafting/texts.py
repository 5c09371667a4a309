"""The text of a drafted config and sample sheet, and the account of what was guessed."""

import csv
import io
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from coexscale.inputs.drafting.guess import DraftTable
from coexscale.inputs.messages import counted, some

CONFIG, SHEET = "config.yaml", "samples.tsv"

_ALWAYS = ("condition", "file", "column", "time")
_FARTHEST_RELATIVE = "../../.."


def describe(table: DraftTable) -> Iterator[str]:
    """What was guessed, for the user to check."""
    ids = f"`{table.id_heading}`" if table.id_heading else "a column without a heading"
    yield (
        f"{table.layout.grid.name}: {counted(table.n_genes, 'gene')} (ids from {ids}), "
        f"{counted(len(table.samples), 'sample')}"
    )
    yield f"  values: {table.kind}, since {table.evidence}"
    yield f"  times: from {table.times_from}" if table.has_times else "  times: not in the file"
    for condition in dict.fromkeys(sample.condition for sample in table.samples):
        times = Counter(s.time or "?" for s in table.samples if s.condition == condition)
        listed = (time + (f" (×{n})" if n > 1 else "") for time, n in times.items())
        yield f"  condition `{condition}`: {some(listed, 20, '')}"
        if list(times) in ([str(start + i) for i in range(len(times))] for start in (0, 1)):
            yield "    These may only number the time points. If so, enter the real times."


def config_text(kind: str) -> str:
    return f"""\
# Paths are relative to the folder in which you run coexscale.
samples: {SHEET}
outdir: results

# What the numbers are: log_ratio, log_intensity, intensity or counts.
values: {kind}

# To compare distances, add the slower ones of the paper: [response, cosine, gp].
distances: [response]

# Optional. Each takes a path or a URL.
# gene_list: my_genes.txt      # cluster these genes in place of the filter's choice
# ontology: go-basic.obo       # for GO terms, together with `annotations`
# annotations: organism.gaf.gz
# gene_sets:
#   pathways: pathways.gmt
"""


def sheet_text(tables: Sequence[DraftTable], folder: Path) -> str:
    rows = [
        {
            "condition": sample.condition,
            "file": _seen_from(folder, table.path),
            "sheet": table.layout.grid.worksheet,
            "column": sample.column,
            "position": sample.position,
            "description": sample.description,
            "time": sample.time,
        }
        for table in tables
        for sample in table.samples
    ]
    used = [key for key in rows[0] if key in _ALWAYS or any(row[key] for row in rows)]
    text = io.StringIO()
    writer = csv.DictWriter(text, used, extrasaction="ignore", delimiter="\t", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _seen_from(folder: Path, path: Path) -> str:
    """Relative where the two are close, so that they can be moved together."""
    whole = path.parent.resolve() / path.name
    relative = Path(os.path.relpath(whole, folder.resolve())).as_posix()
    return whole.as_posix() if relative.startswith(_FARTHEST_RELATIVE) else relative
