"""The stage that fits the study's model and turns its samples into tables."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from coexscale.compiled.threads import single_blas_thread
from coexscale.genes.course import Course
from coexscale.genes.estimation import estimate_means
from coexscale.genes.findings import Findings
from coexscale.genes.odd_samples import find_odd_samples
from coexscale.genes.sample_quality import misfits, principal_plane
from coexscale.inputs.folders import folder_names
from coexscale.pipeline.preparation import PreparedStudy
from coexscale.pipeline.wording import as_notes
from coexscale.results import schemas
from coexscale.results.means import Model, means_table
from coexscale.results.tables import from_parts, from_rows, make_table
from coexscale.results.writing import Outputs


def tabulate_expression(study: PreparedStudy) -> Outputs:
    """`expression` holds what is clustered: changes from the baseline, less the control's."""
    has_levels = study.kind not in ("log_ratio", "counts")
    found, adjusted = estimate_means(study.values, study.design, study.size_factors, has_levels)
    cells = from_parts(schemas.CELLS, [_cells(study, course) for course in study.courses])
    model = Model(
        means_table(study.genes, found), cells, from_rows(schemas.CONDITIONS, [*_conditions(study)])
    )
    residuals, expression = adjusted - found.means[:, study.design.cells], []
    findings = Findings()
    for course in study.courses:
        own, step = model.courses[course.condition], np.unique(course.times, return_inverse=True)[1]
        kept, scatter = study.measured[course.condition], residuals[:, course.columns]
        find_odd_samples(course, (own.change(found.means)[:, step] + scatter)[kept], findings)
        response = model.responses.get(course.condition, own).change(found.means)
        expression.append(_long(course, study.genes[kept], (response[:, step] + scatter)[kept]))
    study.notes.extend(as_notes(findings))
    samples = [_samples(study, course) for course in study.courses]
    covariates = [
        {"sample": np.arange(len(texts)), "covariate": name, "value": texts}
        for name, texts in study.covariates.items()
    ]
    return {
        "expression": pa.concat_tables(expression),
        "conditions": model.conditions,
        "cells": model.cells,
        "means": model.means,
        "samples": from_parts(schemas.SAMPLES, samples),
        "sample_quality": _quality(study, samples, residuals),
        "covariates": from_parts(schemas.COVARIATES, covariates),
        "excluded": from_rows(schemas.EXCLUDED, sorted(study.excluded.items())),
        "notes": from_rows(schemas.NOTES, study.notes.ordered()),
        "listed": make_table(schemas.GENES, {"gene": study.listed}),
        "symbols": from_rows(schemas.SYMBOLS, list(study.symbols.items())),
    }


def _conditions(study: PreparedStudy) -> Iterator[tuple]:
    folders = folder_names(course.condition for course in study.courses)
    for folder, course in zip(folders, study.courses, strict=True):
        role = (
            "control"
            if course is study.control
            else "reference" * (course.condition == study.reference)
        )
        implied_zero = study.kind == "log_ratio" and course.times[0] > 0
        yield (
            course.condition,
            folder,
            course.unit,
            implied_zero,
            role,
            course.replicates.any(),
            course.typed_unit,
        )


def _cells(study: PreparedStudy, course: Course) -> dict:
    times, first, sizes = np.unique(course.times, return_index=True, return_counts=True)
    return {
        "condition": course.condition,
        "time": times,
        "cell": study.design.cells[course.columns[first]],
        "samples": sizes,
        "baseline": (times == course.baseline) & (study.kind != "log_ratio"),
    }


def _samples(study: PreparedStudy, course: Course) -> dict:
    return {
        "condition": course.condition,
        "file": [study.files[sample] for sample in course.columns],
        "column": course.labels,
        "time": course.times,
        "replicate": course.replicates,
        "sample": course.columns,
    }


def _quality(study: PreparedStudy, samples: list[dict], residuals: np.ndarray) -> pa.Table:
    with single_blas_thread():
        places, shares = principal_plane(study.values)
    unknown = np.full(len(places), np.nan)
    figures = {
        "library_size": unknown if study.library_sizes is None else study.library_sizes,
        "size_factor": unknown if study.size_factors is None else study.size_factors,
        "misfit": misfits(residuals, study.design.cells),
        "pc1": places[:, 0],
        "pc2": places[:, 1],
    }
    overall = {"pc1_share": shares[0], "pc2_share": shares[1]}
    parts = [own | overall | {k: v[own["sample"]] for k, v in figures.items()} for own in samples]
    return from_parts(schemas.SAMPLE_QUALITY, parts)


def _long(course: Course, genes: np.ndarray, values: np.ndarray) -> pa.Table:
    rows, columns = np.nonzero(np.isfinite(values))
    long = {
        "condition": course.condition,
        "gene": pa.array(genes, pa.string()).take(rows),
        "time": course.times[columns],
        "replicate": course.replicates[columns],
        "value": values[rows, columns],
    }
    return make_table(schemas.EXPRESSION, long)
