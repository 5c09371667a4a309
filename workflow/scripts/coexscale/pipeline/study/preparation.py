"""From a checked study to what its model is fitted to: log values of usable genes, and a design."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from coexscale.compiled.threads import single_blas_thread
from coexscale.errors import DesignError, InputError
from coexscale.genes.contrasts import Comparisons
from coexscale.genes.course import Course
from coexscale.genes.detection import BelowLimit, find_below_limit
from coexscale.genes.doubts import check_design, check_spike_ins
from coexscale.genes.lengths import length_scaled
from coexscale.genes.linear_model import Design
from coexscale.genes.normalisation import Normalised, has_enough_reads, normalise
from coexscale.genes.usable import faults, is_constant, reasons_to_exclude
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.messages import counted, some
from coexscale.inputs.samples.kinds import are_centred
from coexscale.inputs.samples.reference_genes import are_spike_ins
from coexscale.inputs.samples.refusals import refusal
from coexscale.inputs.samples.sheet_checks import possible_groupings
from coexscale.inputs.samples.study import Study
from coexscale.notes import Notes
from coexscale.pipeline.study.design import standard_of, time_courses, with_covariates
from coexscale.settings import Settings

FEWEST_GENES = 3


@dataclass(frozen=True)
class PreparedStudy:
    """A study that is ready to fit. `values` is usable genes × samples in log2, normalised."""

    kind: str
    genes: np.ndarray
    values: np.ndarray
    design: Design
    covariates: dict[str, list[str]]  # the sheet's text for each sample
    courses: list[Course]
    comparisons: Comparisons
    labels: list[str]
    files: list[str]
    measured: dict[str, np.ndarray]  # per condition, the genes with enough values there
    below_limit: BelowLimit
    size_factors: np.ndarray | None
    library_sizes: np.ndarray | None
    weighs_samples: bool
    symbols: dict[str, str]
    listed: list[str]
    excluded: dict[str, str]
    notes: Notes

    def gene_index(self) -> GeneIndex:
        return GeneIndex(self.genes, self.symbols)


def prepare(study: Study, settings: Settings) -> PreparedStudy:
    """Normalise the values and lay out the design. `settings` must have passed `settled`."""
    try:
        with single_blas_thread():
            return _prepare(study, settings)
    except DesignError as error:
        raise InputError(f"{study.sheet_path}: {refusal(error)}") from None


def _prepare(study: Study, settings: Settings) -> PreparedStudy:
    kind, courses, notes = settings["values"], study.courses, study.notes
    design, comparisons = time_courses(study, settings, notes)
    standard = standard_of(study, settings)
    values = study.values
    if study.lengths is not None:
        values = length_scaled(values, study.lengths)
        notes.info("length_scaled")
    normalised = normalise(values, kind, study.libraries, standard, study.labels, notes)
    limit, chances = _below_limit(study, normalised.logs, design, settings)
    is_known = design.is_known(normalised.logs) | np.isfinite(chances)
    failed = {course.condition: faults(is_known, course, comparisons) for course in courses}
    clustered = [course for course in courses if course.condition in comparisons.responses]
    is_flat = is_constant(normalised.levels, clustered) & np.isnan(chances).all(axis=1)
    reasons = _reasons(study, normalised, clustered, failed, is_flat, settings["filter"])
    usable = reasons == ""
    genes, logs, excluded = study.genes[usable], normalised.logs[usable], _excluded(study, reasons)
    excluded |= {
        name: "in the gene list, but in no table" for name, gene in study.listed.items() if not gene
    }
    below_limit = BelowLimit(limit, chances[usable])
    if below_limit.cells.any():
        notes.info("below_limit", genes=below_limit.cells.any(axis=1).sum(), limit=limit)
    design = with_covariates(design, study, logs, settings, notes)
    if any(c.starts_at_zero for c in comparisons.courses.values()) and are_centred(study.values):
        notes.warn("centred_ratios")
    if kind != "log_ratio" and not standard.names:
        spike_ins = logs[are_spike_ins(genes, study.symbols)]
        check_spike_ins(spike_ins, design, list(comparisons.courses.values()), notes)
    groupings = list(possible_groupings(study.samples, settings))
    check_design(logs, kind != "log_ratio", design, study.labels, groupings, courses, notes)
    adjusted_for = (*settings["covariates"], *settings["numeric_covariates"])
    return PreparedStudy(
        kind,
        genes,
        logs,
        design,
        {name: study.sheet_column(name) for name in adjusted_for},
        courses,
        comparisons,
        study.labels,
        [item.sample.file for item in study.samples],
        {name: ~faulty[usable].any(axis=1) for name, faulty in failed.items()},
        below_limit,
        normalised.sizes,
        normalised.library_sizes,
        settings["sample_weights"],
        {gene: study.symbols[gene] for gene in genes if gene in study.symbols},
        _usable_listed(study, genes),
        excluded,
        study.notes,
    )


def _below_limit(study: Study, logs: np.ndarray, design: Design, settings: Settings) -> BelowLimit:
    if not settings["detection_limit"] or settings["values"] in ("counts", "log_ratio"):
        return BelowLimit(np.nan, np.full((len(logs), design.basis.shape[1]), np.nan))
    return find_below_limit(logs, design, study.courses)


def _reasons(
    study: Study,
    normalised: Normalised,
    clustered: list[Course],
    failed: dict[str, np.ndarray],
    is_flat: np.ndarray,
    rule: Settings,
) -> np.ndarray:
    """Per gene, why it cannot be used, or ""."""
    faulty = np.array([failed[course.condition] for course in clustered])
    reasons = np.full(len(study.genes), "", object)
    for gene, reason, names in reasons_to_exclude(
        clustered, faulty, is_flat, rule["method"] == "rank"
    ):
        reasons[gene] = f"{reason}: {some(names, mark='')}" if names else reason
    if normalised.sizes is not None:
        fewest = min(min(Counter(course.times).values()) for course in study.courses)
        is_counted = has_enough_reads(normalised.levels, fewest, rule["min_count"])
        listed = np.array([*filter(None, study.listed.values())], object)
        is_counted[np.searchsorted(study.genes, listed)] = True
        reasons[~is_counted & ((reasons == "") | ~(study.values > 0).any(axis=1))] = "too few reads"
    reasons[study.reference_rows] = "a reference gene"
    return reasons


def _excluded(study: Study, reasons: np.ndarray) -> dict[str, str]:
    usable, known, tables = reasons == "", set(study.genes), study.tables
    excluded = {g: reason for t in tables for g, reason in t.dropped.items() if g not in known}
    excluded |= dict(zip(study.genes[~usable], reasons[~usable], strict=True))
    kinds = Counter(sorted(reason.partition(":")[0] for reason in excluded.values()))
    tally = dict(kinds.most_common())
    if usable.sum() < FEWEST_GENES:
        left_out = ", ".join(f"{count:,} {reason}" for reason, count in tally.items())
        examples = "; ".join(f"{table.name} has {some(table.genes, 2)}" for table in tables[:4])
        raise InputError(
            f"Only {counted(usable.sum(), 'gene')} can be clustered, and {FEWEST_GENES} are needed"
            + (f" (left out: {left_out})" if excluded else "")
            + f". Check the values, and that all tables use the same kind of id: {examples}."
        )
    if excluded:
        # Half of a count table is usually genes that are not expressed.
        is_usual = usable | (reasons == "too few reads") | (reasons == "a reference gene")
        report = study.notes.warn if is_usual.mean() < 0.5 else study.notes.info
        report("left_out", usable=usable.sum(), reasons=tally)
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
        study.notes.warn("listed_unusable", file=path, count=len(lost), genes=lost)
    return sorted(listed)
