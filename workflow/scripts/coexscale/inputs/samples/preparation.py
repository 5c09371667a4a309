"""From measured samples to a checked study: log values of the usable genes, and their design."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from coexscale.errors import InputError
from coexscale.genes.linear_model import Design
from coexscale.genes.normalisation import has_enough_reads, log_counts, size_factors
from coexscale.inputs.annotations.gene_lists import match_genes, read_gene_list
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.messages import Notes, choices, counted, some
from coexscale.inputs.samples.course import Course, find_cells, gather
from coexscale.inputs.samples.design import build_design
from coexscale.inputs.samples.design_checks import check_design
from coexscale.inputs.samples.kinds import are_centred
from coexscale.inputs.samples.measured import Measured, read_samples
from coexscale.inputs.samples.roles import typed_time, usual_unit
from coexscale.inputs.samples.sheet import Sheet, read_sheet
from coexscale.inputs.samples.usable import faults, reasons_to_exclude
from coexscale.inputs.samples.values import log_abundances, log_intensities
from coexscale.inputs.sources import Settings, Source, named_sources

FEWEST_GENES = 3


@dataclass(frozen=True)
class Study:
    """`values` is genes × samples in log2, normalised. Genes are sorted, and so are conditions."""

    kind: str
    genes: np.ndarray
    values: np.ndarray
    design: Design
    covariates: dict[str, list[str]]  # the sheet's text for each sample
    courses: list[Course]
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


def read_study(settings: Settings, notes: Notes) -> Study:
    """Read the sheet's tables, and the gene list if there is one. `settings` must be settled."""
    sheet = read_sheet(settings)
    notes.extend(sheet.notes)
    return prepare(read_samples(sheet, settings, notes), sheet, settings, notes)


def prepare(measured: Sequence[Measured], sheet: Sheet, settings: Settings, notes: Notes) -> Study:
    """`settings` must be settled."""
    kind, rule = settings["values"], settings["filter"]
    tables = sorted(
        {id(item.table): item.table for item in measured}.values(), key=lambda t: t.name
    )
    genes = np.array(sorted({gene for table in tables for gene in table.genes}), object)
    symbols = {gene: name for table in tables for gene, name in table.symbols.items()}
    raw, samples, courses = gather(measured, genes, usual_unit(sheet))
    covariates = {
        name: [item.sample.others[name] for item in samples] for name in settings["covariates"]
    }
    design = build_design(find_cells(courses, len(samples)), covariates, courses, sheet.path, notes)
    sizes = _size_factors(raw, samples, notes) if kind == "counts" else None
    references = _reference_rows(settings, genes, symbols, raw)
    if sizes is not None:
        values, levels = log_counts(raw, sizes), raw / sizes
    elif kind == "ct":
        values = levels = log_abundances(raw, references, notes)
    else:
        values = levels = log_intensities(raw, notes) if kind == "intensity" else raw
    control = next((course for course in courses if course.condition == settings["control"]), None)
    failed = {c.condition: faults(values, c, control, kind != "log_ratio") for c in courses}
    clustered = [course for course in courses if course is not control]
    own_faults = np.array([failed[course.condition] for course in clustered])
    reasons = reasons_to_exclude(levels, clustered, own_faults, rule["method"] == "rank")
    source = named_sources(settings).get("gene_list")
    names = _listed(source, GeneIndex(genes, symbols), notes) if source else {}
    if sizes is not None:
        is_counted = has_enough_reads(levels, np.bincount(design.cells).min(), rule["min_count"])
        is_counted[np.searchsorted(genes, np.array([*filter(None, names.values())], object))] = True
        reasons[~is_counted & ((reasons == "") | ~(raw > 0).any(axis=1))] = "too few reads"
    reasons[references] = "a reference gene"
    usable, known = reasons == "", set(genes)
    excluded = {g: reason for t in tables for g, reason in t.dropped.items() if g not in known}
    excluded |= dict(zip(genes[~usable], reasons[~usable], strict=True))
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
        report = notes.warn if is_usual.mean() < 0.5 else notes.info
        report(
            f"{counted(usable.sum(), 'gene')} can be used. Left out: {_tally(excluded.values())}."
        )
    listed = _usable_listed(source, names, genes[usable], notes) if source else []
    excluded |= {
        name: "in the gene list, but in no table" for name, gene in names.items() if not gene
    }
    if kind != "log_ratio":
        _note_baselines(courses, notes)
    elif any(course.times[0] > 0 for course in courses) and are_centred(raw):
        notes.warn(
            "Each gene's values are centred on 0, but `values: log_ratio` adds the value 0 at "
            "time 0. Set `values: log_intensity` to measure from the first time instead."
        )
    check_design(values[usable], kind != "log_ratio", design, samples, courses, covariates, notes)
    return Study(
        kind,
        genes[usable],
        values[usable],
        design,
        covariates,
        courses,
        {name: ~own[usable].any(axis=1) for name, own in failed.items()},
        control,
        settings["reference"],
        sizes,
        None if sizes is None else np.nansum(raw, axis=0),
        {gene: symbols[gene] for gene in genes[usable] if gene in symbols},
        listed,
        excluded,
        notes,
    )


def _reference_rows(
    settings: Settings, genes: np.ndarray, symbols: Mapping[str, str], ct: np.ndarray
) -> list[int]:
    names = [str(name) for name in settings["reference_genes"]]
    if names and settings["values"] != "ct":
        raise InputError("`reference_genes` in the config needs `values: ct`. Remove one of them.")
    rows = set()
    for name in names:
        found = [row for row, gene in enumerate(genes) if name in (gene, symbols.get(gene))]
        if not found:
            raise InputError(
                f"`reference_genes` in the config names `{name}`, which is in no table. "
                + choices(name, genes)
            )
        if not np.isfinite(ct[found]).all():
            raise InputError(
                f"The reference gene `{name}` lacks a Ct value in some samples. Take it out of "
                "`reference_genes`, or delete those samples from the sample sheet."
            )
        rows.update(found)
    return sorted(rows)


def _size_factors(counts: np.ndarray, samples: Sequence[Measured], notes: Notes) -> np.ndarray:
    for item, total in zip(samples, np.nansum(counts, axis=0), strict=True):
        if not total:
            raise InputError(
                f"{item.table.name} has no counts above 0 under `{item.label}`. "
                "Delete that sample from the sample sheet."
            )
    factors = size_factors(counts)
    message = f"Size factors range from {factors.min():.2f} to {factors.max():.2f}."
    if factors.max() > 10 * factors.min():
        notes.warn(
            f"{message} Check `{samples[int(factors.argmin())].label}`, which has the fewest reads."
        )
    else:
        notes.info(message)
    return factors


def _note_baselines(courses: Sequence[Course], notes: Notes) -> None:
    first = min(courses, key=lambda course: (course.baseline != 0, course.baseline))
    for course in courses:
        own, earliest = (typed_time(c.baseline, c.typed_unit) for c in (course, first))
        if course.baseline != first.baseline:
            notes.warn(
                f"its changes are measured from {own}, but those of `{first.condition}` from "
                f"{earliest}. If the samples at {earliest} start both, give them rows under both "
                "conditions in the sample sheet.",
                course.condition,
            )
        elif course.baseline:
            notes.info(f"there is no time 0, so changes are from {own}.", course.condition)


def _listed(source: Source, index: GeneIndex, notes: Notes) -> dict[str, str]:
    """Each name of the gene list, and its id or ""."""
    names = read_gene_list(source, index, notes)
    return dict.fromkeys(names, "") | match_genes(names, index, source.path, notes)


def _usable_listed(
    source: Source, names: Mapping[str, str], usable: np.ndarray, notes: Notes
) -> list[str]:
    listed = set(names.values()) & set(usable)
    if len(listed) < FEWEST_GENES:
        raise InputError(
            f"{source.path}: {len(listed)} of its {counted(len(names), 'name')} can be clustered, "
            f"and {FEWEST_GENES} are needed. It lists {some(names, 3)}, and the tables have ids "
            f"like {some(usable, 3)}. Use the same kind of id in both."
        )
    if lost := sorted(name for name, gene in names.items() if gene not in listed):
        notes.warn(f"{source.path}: {len(lost):,} of its genes cannot be clustered: {some(lost)}.")
    return sorted(listed)


def _tally(reasons: Iterable[str]) -> str:
    counts = Counter(sorted(reason.partition(":")[0] for reason in reasons))
    return ", ".join(f"{n:,} {reason}" for reason, n in counts.most_common())
