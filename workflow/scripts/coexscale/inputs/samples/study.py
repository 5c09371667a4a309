"""The result of reading the inputs: one checked table of all samples, with their design.

The order of the genes and of the samples does not depend on their order in the files.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from coexscale.errors import InputError
from coexscale.genes.course import Course
from coexscale.inputs.annotations.gene_lists import match_genes, read_gene_list
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.formats.table import Table
from coexscale.inputs.formats.times import common_unit
from coexscale.inputs.messages import some
from coexscale.inputs.samples.libraries import as_samples, find_libraries
from coexscale.inputs.samples.measured import Measured, read_samples
from coexscale.inputs.samples.reference_genes import reference_rows
from coexscale.inputs.samples.roles import usual_unit
from coexscale.inputs.samples.sheet import Sheet, read_sheet
from coexscale.inputs.samples.sheet_checks import check_sheet
from coexscale.inputs.sources import Source, named_sources
from coexscale.notes import Notes
from coexscale.settings import Settings


@dataclass(frozen=True)
class Study:
    """`values` is genes × `columns`, as the tables have them. Genes and conditions are sorted.

    Each of the `samples` is a library, which is one column unless there are technical replicates.
    """

    sheet_path: str
    tables: list[Table]
    genes: np.ndarray
    values: np.ndarray
    lengths: np.ndarray | None  # effective lengths like `values`, if the counts are to be corrected
    columns: list[Measured]
    libraries: list[list[int]]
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
    """Read the sheet's tables, and the gene list if there is one. `settings` are `settled`."""
    sheet = read_sheet(settings)
    notes.extend(sheet.notes)
    return gather_study(read_samples(sheet, settings, notes), sheet, settings, notes)


def gather_study(
    measured: Sequence[Measured], sheet: Sheet, settings: Settings, notes: Notes
) -> Study:
    """Join the measured samples into one study. `settings` must come from `settled`."""
    tables = sorted(
        {id(item.table): item.table for item in measured}.values(), key=lambda table: table.name
    )
    genes = np.array(sorted({gene for table in tables for gene in table.genes}), object)
    symbols = {gene: name for table in tables for gene, name in table.symbols.items()}
    row_of = {gene: row for row, gene in enumerate(genes)}
    rows = {id(table): np.array([row_of[gene] for gene in table.genes]) for table in tables}
    measured = sorted(measured, key=_sample_order)
    columns = _distinct(measured)
    values = _as_matrix(columns, rows, len(genes))
    libraries = find_libraries(columns, settings["technical_replicates"])
    samples = as_samples(columns, libraries, settings, sheet.path)
    sample_of = {
        (id(columns[number].table), columns[number].column): sample
        for sample, library in enumerate(libraries)
        for number in library
    }
    courses = []
    for _, group in groupby(measured, lambda item: item.sample.condition):
        items, present = list(group), np.zeros(len(genes), bool)
        present[np.concatenate([rows[key] for key in {id(item.table) for item in items}])] = True
        courses.append(_course(items, sample_of, samples, present, usual_unit(sheet)))
    if settings["values"] == "counts":
        _require_counts(values, columns)
    source = named_sources(settings).get("gene_list")
    check_sheet(samples, courses, settings, notes)
    return Study(
        sheet.path,
        tables,
        genes,
        values,
        _lengths(columns, rows, len(genes), notes),
        columns,
        libraries,
        samples,
        courses,
        symbols,
        reference_rows(settings, genes, symbols, values, [item.label for item in columns]),
        source,
        _listed(source, GeneIndex(genes, symbols), notes) if source else {},
        notes,
    )


def _distinct(measured: Sequence[Measured]) -> list[Measured]:
    """Return each column once, even if several conditions share it."""
    distinct: dict[tuple[int, int], Measured] = {}
    for item in measured:
        distinct.setdefault((id(item.table), item.column), item)
    return list(distinct.values())


def _as_matrix(
    columns: Sequence[Measured], rows: Mapping[int, np.ndarray], n_genes: int
) -> np.ndarray:
    values = np.full((n_genes, len(columns)), np.nan)
    for number, item in enumerate(columns):
        values[rows[id(item.table)], number] = item.values
    return values


def _lengths(
    columns: Sequence[Measured], rows: Mapping[int, np.ndarray], n_genes: int, notes: Notes
) -> np.ndarray | None:
    """Return the lengths only if all samples have them, since correcting some would bias them."""
    lacking = [item.table.name for item in columns if item.lengths is None]
    if lacking:
        if len(lacking) < len(columns):
            notes.warn(
                "No counts were corrected for transcript length, since there are no lengths to "
                f"use in {some(sorted(set(lacking)), 3)}. Give all samples in the same form, or "
                "set `length_correction: false`."
            )
        return None
    lengths = np.full((n_genes, len(columns)), np.nan)
    for number, item in enumerate(columns):
        lengths[rows[id(item.table)], number] = item.lengths
    return lengths


def _course(
    items: Sequence[Measured],
    sample_of: Mapping[tuple[int, int], int],
    samples: Sequence[Measured],
    present: np.ndarray,
    typed_unit: str,
) -> Course:
    times = {sample_of[id(item.table), item.column]: item.sample.time for item in items}
    return Course(
        items[0].sample.condition,
        common_unit(list(times.values())),
        typed_unit if any(time.has_unit for time in times.values()) else "",
        [samples[sample].label for sample in times],
        np.array([time.value for time in times.values()]),
        np.array(list(times)),
        present,
    )


def _sample_order(item: Measured) -> tuple:
    sample = item.sample
    return sample.condition, sample.time.value, sample.file, item.label, item.values.tobytes()


def _require_counts(counts: np.ndarray, samples: Sequence[Measured]) -> None:
    for item, total in zip(samples, np.nansum(counts, axis=0), strict=True):
        if not total:
            raise InputError(
                f"{item.table.name} has no counts above 0 under `{item.label}`. "
                "Delete that sample from the sample sheet."
            )


def _listed(source: Source, index: GeneIndex, notes: Notes) -> dict[str, str]:
    names = read_gene_list(source, index, notes)
    return dict.fromkeys(names, "") | match_genes(names, index, source.path, notes)
