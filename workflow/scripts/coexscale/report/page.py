"""report.html: one file that holds its data, its code and its plotting library."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
import yaml

from coexscale.inputs.messages import counted
from coexscale.pipeline.job import Job, Outputs
from coexscale.pipeline.stages import has_single_conditions
from coexscale.report import assets, overview
from coexscale.report.answer_rows import answer_chunk, answer_rows
from coexscale.report.catalogue import Catalogue
from coexscale.report.contrasts import contrast_chunks
from coexscale.report.explorer import Explorer
from coexscale.report.packing import Chunks, packed, records
from coexscale.report.sample_checks import read_sample_checks
from coexscale.results import legend
from coexscale.results.all_notes import all_notes
from coexscale.results.answer import Answer
from coexscale.results.condition import ConditionResults
from coexscale.results.expression import STRONGEST_GENES
from coexscale.results.gene_tests import GeneTest, read_tests
from coexscale.results.run_tables import RunTables
from coexscale.results.sweeps import measure_of
from coexscale.results.tables import where
from coexscale.text.notes import worded


def build_report(job: Job) -> Outputs:
    return {"report.html": partial(write_report, Answer(job))}


def write_report(answer: Answer, path: Path) -> None:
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
        "analyses": environment.list_templates(filter_func=lambda name: "analyses/" in name),
        "table": lambda name, **wanted: records(where(answer.columns(name), **wanted)),
    }
    environment.get_template("page.html").stream(_contents(answer)).dump(str(path), "utf-8")


def _contents(answer: Answer) -> dict[str, Any]:
    run, settings = answer.run, answer.run.settings
    rule, notes, tests = settings["filter"], all_notes(run), read_tests(run)
    explorer, catalogue = Explorer(answer), Catalogue(run)
    chunks: dict[str, str] = {}

    def add(more: Chunks) -> None:
        chunks.update((name, packed(data)) for name, data in more)

    conditions = []
    for key, name in enumerate(run.conditions):
        condition = ConditionResults(run, name)
        chunks[f"profiles/{key}"] = packed(explorer.profiles(condition.chosen))
        conditions.append(overview.describe_condition(condition))
        if has_single_conditions(settings):
            conditions[key] |= overview.describe_clusters(condition)
        if conditions[key]["hasClusters"]:
            add(explorer.condition(key, condition))
    if has_modules := len(run.selection.genes) > 0:
        add(explorer.modules())
    add(catalogue.chunks(tests))
    if settings["diagnostics"] and any(condition["hasClusters"] for condition in conditions):
        from coexscale.report.comparisons import comparison_chunks  # igraph is slow to import

        add(comparison_chunks(run))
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
        "hasSingleConditions": has_single_conditions(settings),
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
        "findings": overview.findings(answer, notes),
        "rows": answer_rows(answer),
        "samples": samples["rows"],
        "histograms": [_histogram(test, rule) for test in tests],
        "notes": [note._asdict() | {"message": text} for note, text in worded(notes)],
        "has_one_control": len(mocks) == 1,
        "starts_treated": bool(notes.with_code("starts_treated")),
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


def _legend(run: RunTables) -> dict[str, Any]:
    names = ("PALETTE", "COURSES", "DIVERGING", "VARIANTS", "METHODS", "SCORES", "UNITS")
    measures = {distance: measure_of(distance) for distance in run.distances}
    return {name.lower(): getattr(legend, name) for name in names} | {"measures": measures}
