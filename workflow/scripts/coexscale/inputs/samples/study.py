"""Where the inputs end: one checked table of all samples, and the sheet's account of them.

No shuffle of the inputs changes the order of the genes or of the samples.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from coexscale.errors import InputError
from coexscale.genes.course import Course
from coexscale.inputs.annotations.gene_lists import match_genes, read_gene_list
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.formats.table import Table
from coexscale.inputs.formats.times import common_unit
from coexscale.inputs.messages import Notes, choices
from coexscale.inputs.samples.measured import Measured, read_samples
from coexscale.inputs.samples.roles import usual_unit
from coexscale.inputs.samples.sheet import Sheet, read_sheet
from coexscale.inputs.samples.sheet_checks import check_sheet
from coexscale.inputs.sources import Settings, Source, named_sources


@dataclass(frozen=True)
class Study:
    """`values` is genes × samples, as the tables have them. Genes and conditions are sorted."""

    sheet_path: str
    tables: list[Table]
    genes: np.ndarray
    values: np.ndarray
    samples: list[Measured]
    courses: list[Course]
    symbols: dict[str, str]
    reference_rows: list[int]
    gene_list: Source | None
    listed: dict[str, str]  # each name of the gene list, and its id or ""
    notes: Notes

    @property
    def labels(self) -> list[str]:
        return [item.label for item in self.samples]

    def sheet_column(self, name: str) -> list[str]:
        return [item.sample.others[name] for item in self.samples]


def read_study(settings: Settings, notes: Notes) -> Study:
    """Read the sheet's tables, and the gene list if there is one. `settings` must be settled."""
    sheet = read_sheet(settings)
    notes.extend(sheet.notes)
    return gather_study(read_samples(sheet, settings, notes), sheet, settings, notes)


def gather_study(
    measured: Sequence[Measured], sheet: Sheet, settings: Settings, notes: Notes
) -> Study:
    """`settings` must be settled."""
    tables = sorted(
        {id(item.table): item.table for item in measured}.values(), key=lambda table: table.name
    )
    genes = np.array(sorted({gene for table in tables for gene in table.genes}), object)
    symbols = {gene: name for table in tables for gene, name in table.symbols.items()}
    values, samples, courses = _as_matrix(measured, genes, usual_unit(sheet))
    if settings["values"] == "counts":
        _require_counts(values, samples)
    references = _reference_rows(settings, genes, symbols, values)
    source = named_sources(settings).get("gene_list")
    listed = _listed(source, GeneIndex(genes, symbols), notes) if source else {}
    check_sheet(samples, courses, settings["covariates"], notes)
    return Study(
        sheet.path,
        tables,
        genes,
        values,
        samples,
        courses,
        symbols,
        references,
        source,
        listed,
        notes,
    )


def _as_matrix(
    measured: Sequence[Measured], genes: np.ndarray, typed_unit: str
) -> tuple[np.ndarray, list[Measured], list[Course]]:
    """Genes × samples, those samples, and the courses. One that serves several counts once."""
    rows = {gene: row for row, gene in enumerate(genes)}
    tables = {id(item.table): item.table for item in measured}
    places = {key: np.array([rows[gene] for gene in table.genes]) for key, table in tables.items()}
    distinct: dict[tuple[int, int], Measured] = {}
    groups = defaultdict(list)
    for item in sorted(measured, key=_place):
        distinct.setdefault((id(item.table), item.column), item)
        groups[item.sample.condition].append(item)
    column_of = {key: column for column, key in enumerate(distinct)}
    values = np.full((len(genes), len(distinct)), np.nan)
    for column, item in enumerate(distinct.values()):
        values[places[id(item.table)], column] = item.values
    courses = []
    for condition, items in groups.items():
        present = np.zeros(len(genes), bool)
        for key in {id(item.table) for item in items}:
            present[places[key]] = True
        course = Course(
            condition,
            common_unit([item.sample.time for item in items]),
            typed_unit if any(item.sample.time.has_unit for item in items) else "",
            [item.label for item in items],
            np.array([item.sample.time.value for item in items]),
            np.array([column_of[id(item.table), item.column] for item in items]),
            present,
        )
        courses.append(course)
    return values, list(distinct.values()), courses


def _place(item: Measured) -> tuple:
    sample = item.sample
    return sample.condition, sample.time.value, sample.file, item.label, item.values.tobytes()


def _require_counts(counts: np.ndarray, samples: Sequence[Measured]) -> None:
    for item, total in zip(samples, np.nansum(counts, axis=0), strict=True):
        if not total:
            raise InputError(
                f"{item.table.name} has no counts above 0 under `{item.label}`. "
                "Delete that sample from the sample sheet."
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


def _listed(source: Source, index: GeneIndex, notes: Notes) -> dict[str, str]:
    names = read_gene_list(source, index, notes)
    return dict.fromkeys(names, "") | match_genes(names, index, source.path, notes)
