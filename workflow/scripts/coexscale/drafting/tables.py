"""Sorting the files given to `init`: expression tables, tables of samples, a transcript map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from coexscale.drafting.account import Account, Answers
from coexscale.drafting.expression import ALL_STRANDS, Expression, read_expression
from coexscale.errors import InputError
from coexscale.genes.scatter import FEWEST_GENES
from coexscale.inputs.formats.grid import Grid
from coexscale.inputs.formats.quantities import DOUBTFUL, quantity_in
from coexscale.inputs.formats.reading import read_grids
from coexscale.inputs.formats.star import STRANDS, study_strand
from coexscale.inputs.formats.unpack import read_source
from coexscale.inputs.messages import Problems, UnsettledError, some
from coexscale.inputs.samples.sample_tables import SampleTable, as_sample_table
from coexscale.inputs.samples.transcripts import TranscriptMap
from coexscale.inputs.sources import Source


@dataclass(frozen=True)
class Tables:
    expression: list[Expression]
    about_samples: list[SampleTable]
    transcripts: Path | None


def read_files(account: Account) -> Tables:
    problems, answers = Problems(), account.answers
    files: dict[Path, list[Grid]] = {}
    for path in answers.tables:
        with problems.gathering():
            source = Source("the command line", path.as_posix(), encoding=answers.encoding)
            files[path] = read_grids(read_source(source), account.notes)
    problems.raise_any()
    grids = {grid.name: grid for file_grids in files.values() for grid in file_grids}
    described = {name: table for name, grid in grids.items() if (table := as_sample_table(grid))}
    expression, failures = _expression_tables(files, described, answers)
    about_samples = {
        n for n, table in described.items() if _is_about_samples(grids[n], table, expression)
    }
    expression = {name: table for name, table in expression.items() if name not in about_samples}
    transcripts = answers.transcripts
    for path, file_grids in files.items():
        skipped = [
            g.name for g in file_grids if g.name not in expression and g.name not in about_samples
        ]
        errors = [failures[name] for name in skipped if name in failures]
        if len(skipped) < len(file_grids):
            _report_skipped(skipped, errors, account)
        elif expression and _maps_transcripts(file_grids[0], next(iter(expression.values()))):
            transcripts = path
        elif len(errors) == 1 and isinstance(errors[0], UnsettledError):
            raise errors[0]
        else:
            problems.extend(problem for error in errors for problem in error.problems)
    problems.raise_any()
    if not expression:
        raise InputError(
            f"{some(sorted(about_samples))} only describes samples. Add the expression table.",
            *(
                problem
                for n, e in failures.items()
                if grids[n].geo_preamble
                for problem in e.problems
            ),
        )
    used = about_samples | {name for name in expression if grids[name].geo_preamble}
    return Tables(
        _of_one_strand(_of_one_quantity(list(expression.values()), account), account),
        [table for name, table in described.items() if name in used],
        transcripts,
    )


def _expression_tables(
    files: Mapping[Path, Sequence[Grid]], described: Mapping[str, SampleTable], answers: Answers
) -> tuple[dict[str, Expression], dict[str, InputError]]:
    plain = [table for table in described.values() if table.is_plain]
    expression: dict[str, Expression] = {}
    failures = {}
    for path, grids in files.items():
        in_file = {}
        for grid in grids:
            others = [table for table in plain if table.name != grid.name]
            try:
                in_file[grid.name] = read_expression(path, grid, others, answers)
            except InputError as error:
                failures[grid.name] = error
        if len(in_file) > 1:  # worksheets without times are most likely not time courses
            timed = {
                name: table
                for name, table in in_file.items()
                if table.tells_times
                or any(t.rows_for(table.aliases) for t in plain if t.name != name)
            }
            in_file = timed or in_file
        expression |= in_file
    return expression, failures


def _is_about_samples(grid: Grid, table: SampleTable, expression: Mapping[str, Expression]) -> bool:
    as_expression = expression.get(grid.name)
    others = [other for other in expression.values() if other is not as_expression]
    if grid.geo_preamble:
        return grid.length < 2
    if (
        as_expression
        and as_expression.layout.grid.quantity
        and len(as_expression.table.genes) >= FEWEST_GENES
    ):
        return False  # a long table has columns about its samples too
    if table.is_plain:
        return bool(others) or not as_expression
    # Two tables with samples in rows name each other's samples. The one with fewer genes describes.
    larger = [
        o
        for o in others
        if not as_expression or o.table.values.size > 3 * as_expression.table.values.size
    ]
    return bool(larger and table.rows_for([names for o in larger for names in o.aliases]))


def _report_skipped(names: Sequence[str], errors: Sequence[InputError], account: Account) -> None:
    if names:
        account.say(f"no time course found in {some((Path(name).name for name in names), 20)}")
    for error in errors:
        if "is not a number" in str(error):
            account.notes.warn("unreadable_table", problem=str(error))


def _maps_transcripts(grid: Grid, source: Expression) -> bool:
    gene_of = TranscriptMap(grid).genes_of(source.table.genes)
    is_summing = len({gene for gene, *_ in gene_of.values()}) < len(gene_of)
    return is_summing and len(gene_of) > len(source.table.genes) / 2


def _of_one_quantity(tables: list[Expression], account: Account) -> list[Expression]:
    """Keep the best of tables such as `counts`, `TPM` and `length` that have the same samples."""
    named = [quantity_in(table.layout.grid.worksheet or table.stem) for table in tables]
    kept = []
    for table, quantity in zip(tables, named, strict=True):
        is_known = quantity.name != DOUBTFUL or quantity.rest.lower().endswith("length")
        if (
            is_known
            and quantity.name
            and any(
                rival.name and rival.rank < quantity.rank and other.labels == table.labels
                for other, rival in zip(tables, named, strict=True)
            )
        ):
            account.say(f"{table.layout.grid.name} is left out: another table has its samples")
        else:
            kept.append(replace(table, quantity=table.quantity or quantity.name * is_known))
    return kept


def _of_one_strand(tables: list[Expression], account: Account) -> list[Expression]:
    """Keep the same one of STAR's three columns in every file."""
    if not (files := [table for table in tables if table.quantity == ALL_STRANDS]):
        return tables
    strand, is_odd = study_strand(np.array([np.nansum(t.table.values, axis=0) for t in files]))
    if stated := [name for name in account.answers.samples if name in STRANDS]:
        strand = STRANDS.index(stated[0])
    else:
        account.say(f"STAR's {STRANDS[strand]} counts are used, going by the reads on each strand")
        account.say(f"  For another strand, add --samples {'|'.join(STRANDS)}")
    if odd := [file.layout.grid.name for file, flag in zip(files, is_odd, strict=True) if flag]:
        account.notes.warn("strands_disagree", files=odd)
    return [t.with_only(strand, "counts") if t.quantity == ALL_STRANDS else t for t in tables]
