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
from coexscale.inputs.formats.grid import Grid
from coexscale.inputs.formats.table import ExpressionTable
from coexscale.inputs.formats.times import common_unit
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
    tables: list[ExpressionTable]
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
    return gather_study(read_sheet(settings), settings, notes)


def gather_study(
    sheet: Sheet, settings: Settings, notes: Notes, given: Grid | None = None
) -> Study:
    """Join the samples into one study. A table that is `given` stands in for the sheet's files."""
    notes.extend(sheet.notes)
    measured = read_samples(sheet, settings, notes, given)
    tables = sorted(dict.fromkeys(item.table for item in measured), key=lambda table: table.name)
    genes = np.array(sorted({gene for table in tables for gene in table.genes}), object)
    symbols = {gene: name for table in tables for gene, name in table.symbols.items()}
    row_of = {gene: row for row, gene in enumerate(genes)}
    rows = {table: np.array([row_of[gene] for gene in table.genes]) for table in tables}
    measured.sort(key=_sample_order)
    distinct: dict[tuple[ExpressionTable, int], Measured] = {}
    for item in measured:  # several conditions may share a column
        distinct.setdefault(item.place, item)
    columns = list(distinct.values())

    def joined(matrices: Mapping[ExpressionTable, np.ndarray]) -> np.ndarray:
        matrix = np.full((len(genes), len(columns)), np.nan)
        for number, item in enumerate(columns):
            matrix[rows[item.table], number] = matrices[item.table][:, item.column]
        return matrix

    values = joined({table: table.values for table in tables})
    libraries = find_libraries(columns, settings["technical_replicates"])
    samples = as_samples(columns, libraries, settings, sheet.path)
    sample_of = {
        columns[number].place: sample
        for sample, library in enumerate(libraries)
        for number in library
    }
    courses = []
    for _, group in groupby(measured, lambda item: item.sample.condition):
        items, present = list(group), np.zeros(len(genes), bool)
        for table in {item.table for item in items}:
            present[rows[table]] = True
        courses.append(_course(items, sample_of, samples, present, usual_unit(sheet)))
    if settings["values"] == "counts":
        _require_counts(values, columns)
    check_sheet(samples, courses, settings, notes)
    # Correcting only some samples for length would bias them.
    lengths = {table: table.lengths for table in tables if table.lengths is not None}
    lacking = sorted({table.name for table in tables if table not in lengths})
    if lengths and lacking:
        notes.warn("lengths_lacking", files=lacking[:3], count=len(lacking))
    source = named_sources(settings).get("gene_list")
    return Study(
        sheet.path,
        tables,
        genes,
        values,
        None if lacking else joined(lengths),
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


def _course(
    items: Sequence[Measured],
    sample_of: Mapping[tuple[ExpressionTable, int], int],
    samples: Sequence[Measured],
    present: np.ndarray,
    typed_unit: str,
) -> Course:
    times = {sample_of[item.place]: item.sample.time for item in items}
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
