"""Sorting the files given to `init`: expression tables, tables of samples, a transcript map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from coexscale.errors import InputError
from coexscale.inputs.drafting.account import Account, Answers
from coexscale.inputs.drafting.expression import Expression, read_expression
from coexscale.inputs.drafting.sample_tables import SampleTable, as_sample_table
from coexscale.inputs.formats.grid import Grid, read_grids
from coexscale.inputs.formats.quantities import DOUBTFUL, quantity_in
from coexscale.inputs.formats.unpack import read_source
from coexscale.inputs.messages import Problems, some
from coexscale.inputs.samples.transcripts import TranscriptMap
from coexscale.inputs.sources import Source


@dataclass(frozen=True)
class Tables:
    expression: list[Expression]
    about_samples: list[SampleTable]
    transcripts: Path | None


def read_files(paths: Sequence[Path], answers: Answers, account: Account) -> Tables:
    problems = Problems()
    files: dict[Path, list[Grid]] = {}
    for path in paths:
        with problems.gathering():
            content = read_source(Source("the command line", path.as_posix()))
            files[path] = read_grids(content, account.notes)
    problems.raise_any()
    grids = {grid.name: grid for own in files.values() for grid in own}
    described = {name: table for name, grid in grids.items() if (table := as_sample_table(grid))}
    found, failures = _expression_tables(files, described, answers.id)
    about_samples = {
        n for n, table in described.items() if _is_about_samples(grids[n], table, found)
    }
    found = {name: table for name, table in found.items() if name not in about_samples}
    transcripts = answers.transcripts
    for path, own in files.items():
        skipped = [g.name for g in own if g.name not in found and g.name not in about_samples]
        errors = [failures[name] for name in skipped if name in failures]
        if len(skipped) < len(own):
            _report_skipped(skipped, errors, account)
        elif found and _maps_transcripts(own[0], next(iter(found.values()))):
            transcripts = path
        else:
            problems.extend(problem for error in errors for problem in error.problems)
    problems.raise_any()
    if not found:
        raise InputError(
            f"{some(sorted(about_samples))} only describes samples. Add the expression table.",
            *(
                problem
                for n, e in failures.items()
                if grids[n].geo_preamble
                for problem in e.problems
            ),
        )
    used = about_samples | {name for name in found if grids[name].geo_preamble}
    return Tables(
        _of_one_quantity(list(found.values()), account),
        [table for name, table in described.items() if name in used],
        transcripts,
    )


def _expression_tables(
    files: Mapping[Path, Sequence[Grid]], described: Mapping[str, SampleTable], id_heading: str
) -> tuple[dict[str, Expression], dict[str, InputError]]:
    plain = [table for table in described.values() if table.is_plain]
    found: dict[str, Expression] = {}
    failures = {}
    for path, grids in files.items():
        own = {}
        for grid in grids:
            others = [table for table in plain if table.name != grid.name]
            try:
                own[grid.name] = read_expression(path, grid, others, id_heading)
            except InputError as error:
                failures[grid.name] = error
        if len(own) > 1:  # worksheets without times are most likely not time courses
            timed = {
                name: table
                for name, table in own.items()
                if table.tells_times
                or any(t.rows_for(table.aliases) for t in plain if t.name != name)
            }
            own = timed or own
        found |= own
    return found, failures


def _is_about_samples(grid: Grid, table: SampleTable, found: Mapping[str, Expression]) -> bool:
    own = found.get(grid.name)
    others = [other for other in found.values() if other is not own]
    if grid.geo_preamble:
        return grid.length < 2
    if table.is_plain:
        return bool(others) or not own
    # Two tables with samples in rows name each other's samples. The one with fewer genes describes.
    larger = [o for o in others if not own or o.table.values.size > 3 * own.table.values.size]
    return bool(larger and table.rows_for([names for o in larger for names in o.aliases]))


def _report_skipped(names: Sequence[str], errors: Sequence[InputError], account: Account) -> None:
    if names:
        account.say(f"no time course found in {some((Path(name).name for name in names), 20)}")
    for error in errors:
        if "is not a number" in str(error):
            account.notes.warn(str(error))


def _maps_transcripts(grid: Grid, source: Expression) -> bool:
    found = TranscriptMap(grid).genes_of(source.table.genes)
    is_summing = len({gene for gene, *_ in found.values()}) < len(found)
    return is_summing and len(found) > len(source.table.genes) / 2


def _of_one_quantity(tables: list[Expression], account: Account) -> list[Expression]:
    """Tables called `counts` and `TPM` with the same headings hold the same samples twice."""
    named = [quantity_in(table.layout.grid.worksheet or table.stem) for table in tables]
    named = [quantity_in("") if own.name == DOUBTFUL else own for own in named]
    kept = []
    for table, own in zip(tables, named, strict=True):
        if own.name and any(
            rival.name and rival.rank < own.rank and other.labels == table.labels
            for other, rival in zip(tables, named, strict=True)
        ):
            account.say(f"{table.layout.grid.name} is left out: another table has its samples")
        else:
            kept.append(replace(table, quantity=table.quantity or own.name))
    return kept
