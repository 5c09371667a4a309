"""From measured samples to the tables that the rest of the workflow reads."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from coexscale.errors import InputError
from coexscale.inputs.annotations.gene_lists import match_genes, read_gene_list
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.folders import folder_names
from coexscale.inputs.messages import Note, Notes, counted, some
from coexscale.inputs.samples.course import Course, build_course
from coexscale.inputs.samples.measured import Measured, read_samples
from coexscale.inputs.samples.odd_samples import warn_of_odd_samples
from coexscale.inputs.samples.sheet import read_sheet
from coexscale.inputs.samples.usable import is_constant, reasons_to_exclude
from coexscale.inputs.sources import Settings, Source, named_sources

FEWEST_GENES = 3


@dataclass(frozen=True)
class Prepared:
    """A study ready for clustering. Each frame has the columns of its Parquet schema."""

    expression: pd.DataFrame
    conditions: pd.DataFrame
    samples: pd.DataFrame
    excluded: pd.DataFrame
    notes: pd.DataFrame
    listed: pd.DataFrame
    symbols: pd.DataFrame

    def gene_index(self) -> GeneIndex:
        return GeneIndex(self.expression["gene"].unique(), dict(self.symbols.to_numpy()))


def read_expression(settings: Settings, notes: Notes) -> Prepared:
    """Read the tables of the sample sheet, and the gene list if there is one."""
    sheet = read_sheet(settings)
    notes.extend(sheet.notes)
    prepared = prepare(read_samples(sheet, settings, notes), settings["values"], notes)
    gene_list = named_sources(settings).get("gene_list")
    return with_gene_list(prepared, gene_list, notes) if gene_list else prepared


def prepare(measured: Sequence[Measured], kind: str, notes: Notes) -> Prepared:
    tables = sorted(
        {id(item.table): item.table for item in measured}.values(), key=lambda t: t.name
    )
    genes = np.array(sorted({gene for table in tables for gene in table.genes}), object)
    rows = {gene: row for row, gene in enumerate(genes)}
    groups = defaultdict(list)
    for item in measured:
        groups[item.sample.condition].append(item)
    folders = folder_names(groups)
    courses = [build_course(groups[name], rows, kind, notes) for name in folders.values()]
    reasons = reasons_to_exclude(courses)
    usable = reasons == ""
    excluded = {g: reason for t in tables for g, reason in t.dropped.items() if g not in rows}
    excluded |= dict(zip(genes[~usable], reasons[~usable], strict=True))
    tally = _tally(excluded.values())
    if usable.sum() < FEWEST_GENES:
        examples = "; ".join(f"{table.name} has {some(table.genes, 2)}" for table in tables[:4])
        raise InputError(
            f"Only {counted(usable.sum(), 'gene')} can be clustered, and {FEWEST_GENES} are needed"
            + (f" (left out: {tally})" if tally else "")
            + f". Check the values, and that all tables use the same kind of id: {examples}."
        )
    if excluded:
        report = notes.warn if usable.mean() < 0.5 else notes.info
        report(f"{counted(usable.sum(), 'gene')} can be clustered. Left out: {tally}.")
    for course in courses:
        if n_constant := int(is_constant(course)[usable].sum()):
            notes.info(
                f"{counted(n_constant, 'gene')} constant here, not elsewhere.", course.condition
            )
        warn_of_odd_samples(course, usable, notes)
    symbols = {gene: name for table in tables for gene, name in table.symbols.items()}
    return Prepared(
        expression=pd.concat([_long(c, genes, usable) for c in courses], ignore_index=True),
        conditions=pd.DataFrame(
            [
                (course.condition, folder, course.unit, kind == "log_ratio" and course.times[0] > 0)
                for folder, course in zip(folders, courses, strict=True)
            ],
            columns=["condition", "folder", "time_unit", "implied_zero"],
        ),
        samples=pd.concat(map(_samples, courses), ignore_index=True),
        excluded=_excluded(excluded),
        notes=notes_frame(notes),
        listed=pd.DataFrame({"gene": []}, dtype=str),
        symbols=pd.DataFrame(
            [(gene, symbols[gene]) for gene in genes[usable] if gene in symbols],
            columns=["gene", "symbol"],
        ),
    )


def with_gene_list(prepared: Prepared, source: Source, notes: Notes) -> Prepared:
    usable = prepared.gene_index()
    excluded = dict(prepared.excluded.to_numpy())
    index = GeneIndex([*usable.genes, *excluded], usable.symbols)
    names = read_gene_list(source, index, notes)
    found = match_genes(names, index, source.path, notes)
    listed = sorted(set(found.values()) - excluded.keys())
    if len(listed) < FEWEST_GENES:
        raise InputError(
            f"{source.path}: {len(listed)} of its {counted(len(names), 'name')} can be clustered, "
            f"and {FEWEST_GENES} are needed. It lists {some(names, 3)}, and the tables have ids "
            f"like {some(usable.genes, 3)}. Use the same kind of id in both."
        )
    if lost := sorted(name for name in names if name not in found or found[name] in excluded):
        notes.warn(f"{source.path}: {len(lost):,} of its genes cannot be clustered: {some(lost)}.")
    absent = {name: "in the gene list, but in no table" for name in names if name not in found}
    return replace(
        prepared,
        listed=pd.DataFrame({"gene": listed}),
        excluded=_excluded(excluded | absent),
        notes=notes_frame(notes),
    )


def notes_frame(notes: Notes) -> pd.DataFrame:
    return pd.DataFrame(notes.ordered(), columns=list(Note._fields))


def _tally(reasons: Iterable[str]) -> str:
    counts = Counter(sorted(reason.partition(":")[0] for reason in reasons))
    return ", ".join(f"{n:,} {reason}" for reason, n in counts.most_common())


def _excluded(reasons: Mapping[str, str]) -> pd.DataFrame:
    return pd.DataFrame(sorted(reasons.items()), columns=["gene", "reason"])


def _long(course: Course, genes: np.ndarray, usable: np.ndarray) -> pd.DataFrame:
    rows, columns = np.nonzero(np.isfinite(course.values) & usable[:, None])
    return pd.DataFrame(
        {
            "condition": course.condition,
            "gene": pd.array(genes, dtype="string").take(rows).astype(str),
            "time": course.times[columns],
            "replicate": course.replicates[columns].astype(np.int32),
            "value": course.values[rows, columns],
        }
    )


def _samples(course: Course) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "condition": course.condition,
            "file": course.files,
            "column": course.labels,
            "time": course.times,
            "replicate": course.replicates.astype(np.int32),
        }
    )
