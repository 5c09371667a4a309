"""From a checked study to what its model is fitted to: log values of usable genes, and a design."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from coexscale.errors import InputError
from coexscale.genes.course import Course
from coexscale.genes.design import build_design, check_baselines, find_cells
from coexscale.genes.doubts import check_design
from coexscale.genes.findings import DesignError, Findings
from coexscale.genes.linear_model import Design
from coexscale.genes.normalisation import Normalised, has_enough_reads, normalise
from coexscale.genes.usable import faults, reasons_to_exclude
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.messages import Notes, counted, some
from coexscale.inputs.samples.kinds import are_centred
from coexscale.inputs.samples.sheet_checks import possible_groupings
from coexscale.inputs.samples.study import Study
from coexscale.pipeline.wording import as_notes, refusal
from coexscale.settings import Settings

FEWEST_GENES = 3


@dataclass(frozen=True)
class PreparedStudy:
    """`values` is usable genes × samples in log2, normalised."""

    kind: str
    genes: np.ndarray
    values: np.ndarray
    design: Design
    covariates: dict[str, list[str]]  # the sheet's text for each sample
    courses: list[Course]
    files: list[str]
    measured: dict[str, np.ndarray]  # per condition, the genes with enough values there
    control: Course | None
    reference: str
    size_factors: np.ndarray | None
    library_sizes: np.ndarray | None
    symbols: dict[str, str]
    listed: list[str]
    excluded: dict[str, str]
    notes: Notes

    def gene_index(self) -> GeneIndex:
        return GeneIndex(self.genes, self.symbols)


def prepare(study: Study, settings: Settings) -> PreparedStudy:
    """`settings` must be settled."""
    kind, courses, findings = settings["values"], study.courses, Findings()
    covariates = {name: study.sheet_column(name) for name in settings["covariates"]}
    try:
        design = build_design(
            find_cells(courses, len(study.samples)), covariates, courses, findings
        )
    except DesignError as error:
        raise InputError(f"{study.sheet_path}: {refusal(error.finding)}") from None
    normalised = normalise(study.values, kind, study.reference_rows, study.labels, findings)
    values = normalised.logs
    control = next((course for course in courses if course.condition == settings["control"]), None)
    failed = {c.condition: faults(values, c, control, kind != "log_ratio") for c in courses}
    clustered = [course for course in courses if course is not control]
    reasons = _reasons(study, normalised, design, clustered, failed, settings["filter"])
    usable = reasons == ""
    excluded = _excluded(study, reasons)
    listed = _usable_listed(study, study.genes[usable])
    excluded |= {
        name: "in the gene list, but in no table" for name, gene in study.listed.items() if not gene
    }
    if kind != "log_ratio":
        check_baselines(courses, findings)
    elif any(course.times[0] > 0 for course in courses) and are_centred(study.values):
        findings.add("centred_ratios")
    groupings = possible_groupings(study.samples)
    check_design(
        values[usable], kind != "log_ratio", design, study.labels, groupings, courses, findings
    )
    study.notes.extend(as_notes(findings))
    return PreparedStudy(
        kind,
        study.genes[usable],
        values[usable],
        design,
        covariates,
        courses,
        [item.sample.file for item in study.samples],
        {name: ~faulty[usable].any(axis=1) for name, faulty in failed.items()},
        control,
        settings["reference"],
        normalised.sizes,
        None if normalised.sizes is None else np.nansum(study.values, axis=0),
        {gene: study.symbols[gene] for gene in study.genes[usable] if gene in study.symbols},
        listed,
        excluded,
        study.notes,
    )


def _reasons(
    study: Study,
    normalised: Normalised,
    design: Design,
    clustered: list[Course],
    failed: dict[str, np.ndarray],
    rule: Settings,
) -> np.ndarray:
    """Per gene, why it cannot be used, or ""."""
    found = np.array([failed[course.condition] for course in clustered])
    reasons = np.full(len(study.genes), "", object)
    for gene, reason, names in reasons_to_exclude(
        normalised.levels, clustered, found, rule["method"] == "rank"
    ):
        reasons[gene] = f"{reason}: {some(names, mark='')}" if names else reason
    if normalised.sizes is not None:
        smallest_cell = np.bincount(design.cells).min()
        is_counted = has_enough_reads(normalised.levels, smallest_cell, rule["min_count"])
        listed = np.array([*filter(None, study.listed.values())], object)
        is_counted[np.searchsorted(study.genes, listed)] = True
        reasons[~is_counted & ((reasons == "") | ~(study.values > 0).any(axis=1))] = "too few reads"
    reasons[study.reference_rows] = "a reference gene"
    return reasons


def _excluded(study: Study, reasons: np.ndarray) -> dict[str, str]:
    usable, known, tables = reasons == "", set(study.genes), study.tables
    excluded = {g: reason for t in tables for g, reason in t.dropped.items() if g not in known}
    excluded |= dict(zip(study.genes[~usable], reasons[~usable], strict=True))
    if usable.sum() < FEWEST_GENES:
        examples = "; ".join(f"{table.name} has {some(table.genes, 2)}" for table in tables[:4])
        raise InputError(
            f"Only {counted(usable.sum(), 'gene')} can be clustered, and {FEWEST_GENES} are needed"
            + (f" (left out: {_tally(excluded.values())})" if excluded else "")
            + f". Check the values, and that all tables use the same kind of id: {examples}."
        )
    if excluded:
        # Half of a count table is usually genes that are not expressed.
        is_usual = usable | (reasons == "too few reads")
        report = study.notes.warn if is_usual.mean() < 0.5 else study.notes.info
        report(
            f"{counted(usable.sum(), 'gene')} can be used. Left out: {_tally(excluded.values())}."
        )
    return excluded


def _usable_listed(study: Study, usable: np.ndarray) -> list[str]:
    if not study.gene_list:
        return []
    path, names = study.gene_list.path, study.listed
    listed = set(names.values()) & set(usable)
    if len(listed) < FEWEST_GENES:
        raise InputError(
            f"{path}: {len(listed)} of its {counted(len(names), 'name')} can be clustered, "
            f"and {FEWEST_GENES} are needed. It lists {some(names, 3)}, and the tables have ids "
            f"like {some(usable, 3)}. Use the same kind of id in both."
        )
    if lost := sorted(name for name, gene in names.items() if gene not in listed):
        study.notes.warn(f"{path}: {len(lost):,} of its genes cannot be clustered: {some(lost)}.")
    return sorted(listed)


def _tally(reasons: Iterable[str]) -> str:
    counts = Counter(sorted(reason.partition(":")[0] for reason in reasons))
    return ", ".join(f"{n:,} {reason}" for reason, n in counts.most_common())
