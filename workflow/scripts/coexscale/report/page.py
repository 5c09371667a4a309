"""report.html: one file that holds its data, its code and its plotting library."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import yaml

from coexscale.files import PathLike, atomic_path
from coexscale.report import assets, overview
from coexscale.report.comparisons import comparison_chunks
from coexscale.report.explorer import Explorer
from coexscale.report.packing import Chunks, packed, records
from coexscale.results import legend
from coexscale.results.annotations import read_symbols
from coexscale.results.modules import ModuleResults
from coexscale.results.run import Run


def write_report(path: PathLike, run: Run) -> None:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(assets.TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["thousands"] = "{:,}".format
    environment.filters["yaml"] = partial(yaml.safe_dump, allow_unicode=True, sort_keys=False)
    page = environment.get_template("page.html").stream(_contents(run))
    with atomic_path(path) as scratch:
        page.dump(str(scratch), "utf-8")


def _contents(run: Run) -> dict[str, Any]:
    record = run.record
    settings = record["config"]
    chunks: dict[str, str] = {}
    explorer = Explorer(run, settings)

    def add(more: Chunks) -> None:
        chunks.update((name, packed(data)) for name, data in more)

    conditions, sketches = [], []
    for key, condition in enumerate(map(run.condition, run.conditions)):
        add(explorer.condition(key, condition))
        conditions.append(overview.describe_condition(condition))
        sketches.append(overview.sketch(condition))
    modules = ModuleResults(run)
    add(explorer.modules(modules))
    add(comparison_chunks(run, settings["seed"]))
    left_out = dict(zip(*run.columns("genes/left_out").values(), strict=True))
    symbols = run.stored("inputs/gene_symbols")
    study = {
        "conditions": conditions,
        "modules": overview.recommendation(modules.sweep),
        "distances": run.distances,
        "variants": list(dict.fromkeys(variant for _, variant in run.sweeps)),
        "genes": run.selection.genes,
        "symbols": read_symbols(symbols, run.selection.genes),
        "terms": explorer.terms.listed(),
        "hasTerms": explorer.terms.exist,
        "legend": _legend(run),
    }
    others = np.array(list(left_out), object)
    reasons = list(zip(others, read_symbols(symbols, others), left_out.values(), strict=True))
    return {
        **study,
        "title": Path(settings["outdir"]).name,
        "record": record,
        "settings": settings,
        "sketches": sketches,
        "samples": records(run.columns("inputs/samples")),
        "notes": overview.notes(run, settings, len(run.selection.genes)),
        "left_out": Counter(why.partition(":")[0] for why in left_out.values()).most_common(),
        "has_finer_scales": explorer.has_finer_scales,
        "chunks": chunks | {"study": packed(study), "left_out": packed(reasons)},
        "import_map": assets.import_map(),
        "plotly": assets.plotly_script(),
    }


def _legend(run: Run) -> dict[str, Any]:
    names = ("PALETTE", "DIVERGING", "VARIANTS", "METHODS", "SCORES", "UNITS")
    measures = {distance: legend.measure_of(distance) for distance in run.distances}
    return {name.lower(): getattr(legend, name) for name in names} | {"measures": measures}
