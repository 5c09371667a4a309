"""report.html: one file that holds its data, its code and its plotting library."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
import yaml

from coexscale.files import PathLike, atomic_path
from coexscale.inputs.messages import counted
from coexscale.inputs.samples.roles import has_one_answer
from coexscale.report import assets, overview
from coexscale.report.answer_rows import answer_chunk, answer_rows
from coexscale.report.catalogue import Catalogue
from coexscale.report.contrasts import contrast_chunks
from coexscale.report.explorer import Explorer
from coexscale.report.modules import ModuleResults
from coexscale.report.packing import Chunks, packed, records
from coexscale.report.sample_checks import read_sample_checks
from coexscale.results import legend
from coexscale.results.expression import STRONGEST_GENES
from coexscale.results.gene_tests import GeneTest, read_tests
from coexscale.results.run import Run


def write_report(path: PathLike, run: Run) -> None:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(assets.TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "thousands": "{:,}".format,
        "percent": "{:.0%}".format,
        "counted": counted,
        "yaml": partial(yaml.safe_dump, allow_unicode=True, sort_keys=False),
    }
    environment.globals |= {
        "FIRM_MEMBERSHIP": legend.FIRM_MEMBERSHIP,
        "STRONGEST_GENES": STRONGEST_GENES,
    }
    page = environment.get_template("page.html").stream(_contents(run))
    with atomic_path(path) as scratch:
        page.dump(str(scratch), "utf-8")


def _contents(run: Run) -> dict[str, Any]:
    settings = run.record["config"]
    chunks: dict[str, str] = {}
    rule = settings["filter"]
    answer = run.answer
    tests = read_tests(run)
    explorer = Explorer(answer, settings)
    catalogue = Catalogue(run)

    def add(more: Chunks) -> None:
        chunks.update((name, packed(data)) for name, data in more)

    conditions, sketches = [], []
    for key, condition in enumerate(map(run.condition, run.conditions)):
        add(explorer.condition(key, condition))
        conditions.append(overview.describe_condition(condition))
        sketches.append(overview.sketch(condition))
    repeats_clusters = answer.condition and has_one_answer(settings, len(conditions))
    has_modules = len(run.selection.genes) > 0 and not repeats_clusters
    if has_modules:
        add(explorer.modules(ModuleResults(run)))
    add(catalogue.chunks(answer, tests))
    if settings["diagnostics"] and any(condition["clustered"] for condition in conditions):
        from coexscale.report.comparisons import comparison_chunks  # igraph is slow to import

        add(comparison_chunks(run, settings["seed"]))
    add(contrast_chunks(run, catalogue.rows_of(run.model.genes)))
    comparisons = run.model.comparisons
    mocks = set(comparisons.controls.values())
    control = "its own control" if len(mocks) > 1 else min(mocks, default=None)
    study = {
        **catalogue.names(),
        "conditions": conditions,
        "control": control,
        "against": control or comparisons.reference,
        "distances": run.distances,
        "variants": list(dict.fromkeys(variant for _, variant in run.sweeps)),
        "terms": explorer.terms.listed(),
        "hasTerms": explorer.terms.exist,
        "hasModules": has_modules,
        "hasTests": bool(tests),
        "minReproducibility": settings["scales"]["min_reproducibility"],
        "legend": _legend(run),
    }
    checks = read_sample_checks(run)
    samples = {
        "rows": records(checks.samples),
        "covariates": list(checks.covariates.items()),
        "shares": checks.pc_shares,
    }
    study_chunks = {"study": study, "samples": samples, "term_genes": explorer.terms.genes()}
    if answer.within():
        study_chunks["answer"] = answer_chunk(answer, tests, rule)
    return {
        **study,
        "title": Path(settings["outdir"]).name,
        "record": run.record,
        "settings": settings,
        "baseline": answer.start or "the baseline",
        "findings": overview.findings(answer),
        "rows": answer_rows(answer),
        "sketches": sketches,
        "samples": samples["rows"],
        "histograms": [_histogram(test, rule) for test in tests],
        "notes": overview.notes(run, settings),
        "has_one_control": len(mocks) == 1,
        "starts_treated": bool(run.findings("starts_treated")),
        "left_out": catalogue.reason_counts(),
        "has_unselected": explorer.has_unselected,
        "chunks": chunks | {name: packed(data) for name, data in study_chunks.items()},
        "import_map": assets.import_map(),
        "plotly": assets.plotly_script(),
    }


def _histogram(test: GeneTest, rule: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "question": test.question,
        "condition": test.condition,
        "counts": test.histogram().tolist(),
        "passed": int(test.passes(rule).sum()),
    }


def _legend(run: Run) -> dict[str, Any]:
    names = ("PALETTE", "COURSES", "DIVERGING", "VARIANTS", "METHODS", "SCORES", "UNITS")
    measures = {distance: legend.measure_of(distance) for distance in run.distances}
    return {name.lower(): getattr(legend, name) for name in names} | {"measures": measures}
