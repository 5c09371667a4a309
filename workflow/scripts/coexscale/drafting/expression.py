"""One expression table as `init` understands it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from coexscale.drafting.account import Account, Answers
from coexscale.drafting.columns import choose_columns
from coexscale.drafting.name_pattern import is_listed
from coexscale.drafting.sample_tables import SampleTable
from coexscale.errors import InputError
from coexscale.inputs.formats.grid import Grid, Stated
from coexscale.inputs.formats.headings import describes_samples, names_genes
from coexscale.inputs.formats.layout import Layout
from coexscale.inputs.formats.matrix import refuse_single_cells
from coexscale.inputs.formats.orientation import find_layout, label_columns, turned
from coexscale.inputs.formats.star import strand_columns
from coexscale.inputs.formats.table import ExpressionTable, read_table
from coexscale.inputs.messages import some
from coexscale.inputs.samples.labels import read_labels, tell_times
from coexscale.inputs.samples.sheet import FEWEST_TIMES
from coexscale.inputs.samples.spelling import file_stem

ALL_STRANDS, IN_ROWS = "counts of each strand", "rows"

_MOST_SAMPLES_IN_ROWS = 5000


@dataclass(frozen=True)
class Expression:
    """`columns` maps each sample's column to its heading without the `quantity`."""

    path: Path
    layout: Layout
    id_column: int
    columns: dict[int, str]
    quantity: str
    table: ExpressionTable
    account: Account

    @property
    def stem(self) -> str:
        return file_stem(self.path)

    @cached_property
    def positions(self) -> dict[int, int]:
        return {c: n for n, c in enumerate(self.layout.sample_columns(self.id_column), 1)}

    @property
    def samples(self) -> list["DraftSample"]:
        return [DraftSample(self, index, column) for index, column in enumerate(self.columns)]

    @property
    def tells_times(self) -> bool:
        rows = [[row.cell(column) for column in self.columns] for row in self.layout.subheaders]
        return any(map(tell_times, [list(self.columns.values()), *rows]))


@dataclass(frozen=True)
class DraftSample:
    """`index` counts the columns of `source.table`, and `column` those of `source.layout`."""

    source: Expression
    index: int
    column: int

    @property
    def label(self) -> str:
        return self.source.layout.header.cell(self.column)

    @property
    def title(self) -> str:
        return self.source.columns[self.column]

    @property
    def name(self) -> str:
        if len(self.source.columns) == 1:
            return self.source.layout.grid.name
        return self.label or f"sample {self.index + 1}"

    @cached_property
    def aliases(self) -> list[str]:
        """The names by which a table of samples may list it."""
        names, path = [*filter(None, (self.label, self.title))], self.source.path
        if len(self.source.columns) == 1:
            names += [path.name, self.source.stem, path.absolute().parent.name, path.as_posix()]
        return names

    @property
    def names(self) -> list[str]:
        """The names to try a pattern on. A file's name is tried without its suffix first."""
        return [self.title, self.source.stem, *self.aliases]

    def is_among(self, flags: Sequence[str]) -> bool:
        """Whether the flags list the sample, or the exact name of its file or worksheet."""
        table = {self.source.path.name, self.source.layout.grid.worksheet} - {""}
        return is_listed(self.aliases, flags) or bool(table & set(",".join(flags).split(",")))


def read_expression(
    path: Path, grid: Grid, others: Sequence[SampleTable], answers: Answers
) -> Expression:
    """Read one expression table. `others` are the tables of samples given beside it."""
    layout = find_layout(grid, stated=Stated(answers.id, answers.long_values))
    is_as_written = layout.grid is grid and not grid.about
    if is_as_written and (IN_ROWS in answers.samples or _has_samples_in_rows(layout, others)):
        with suppress(InputError):
            layout = turned(layout)
    refuse_single_cells(grid.name, layout.header.cells)
    id_column = layout.id_column("" if layout.is_turned else answers.id)
    if not answers.id:
        layout.refuse_shared_ids(id_column)
    account, numeric = Account(answers), layout.numeric_columns(id_column)
    listed = {cell for other in others for cells in other.columns.values() for cell in cells}
    if strands := strand_columns(layout, numeric):
        columns, quantity = dict.fromkeys(strands, ""), ALL_STRANDS
    else:
        columns, quantity = choose_columns(layout, numeric, listed, account)
    if not columns:
        raise InputError(f"{grid.name} has no samples. It needs a column of numbers for each.")
    used = {*columns, id_column, layout.symbol_column(id_column)}
    left = [heading for c, heading in enumerate(layout.header.cells) if heading and c not in used]
    if left := left + layout.grid.unused:
        taken = f" (the {quantity} are used)" if quantity not in ("", ALL_STRANDS) else ""
        account.say(f"columns not used as samples{taken}: {some(left, 12)}")
    table = read_table(layout, id_column, list(columns), account.notes)
    for reason in sorted(set(table.dropped.values())):
        genes = [gene for gene, why in table.dropped.items() if why == reason]
        account.say(f"left out, as {reason}: {some(genes)}")
    quantity = quantity or layout.grid.quantity
    return Expression(path, layout, id_column, columns, quantity, table, account)


def _has_samples_in_rows(layout: Layout, others: Sequence[SampleTable]) -> bool:
    titles, length = layout.header.cells, layout.grid.length
    if layout.header.number < 0 or len(titles) <= FEWEST_TIMES or length > _MOST_SAMPLES_IN_ROWS:
        return False
    labels = label_columns(layout)
    named = [titles[column] for column in labels if titles[column].lower() not in ("id", "name")]
    measured = [title for column, title in enumerate(titles) if column not in labels]
    if not measured or any(map(names_genes, named)) or tell_times(measured):
        return False
    if any(other.rows_for([[title] for title in measured]) for other in others):
        return False
    firsts = layout.cells(0)
    # A long list of genes may have a column `group` or `status` of its own.
    is_tall = length > max(200, 3 * len(titles))
    return (
        any(map(describes_samples, titles[:1] if is_tall else named))
        or any(other.rows_for([[cell] for cell in firsts]) for other in others)
        or (len(set(firsts)) < len(firsts) / 4 and not named[1:])  # groups recur, and genes do not
        or all(reading.time and not reading.is_bare for reading in read_labels(firsts))
    )
