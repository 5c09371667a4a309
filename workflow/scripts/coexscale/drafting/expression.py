"""One expression table as `init` understands it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from coexscale.drafting.account import Account, Answers
from coexscale.drafting.columns import choose_columns
from coexscale.errors import InputError
from coexscale.inputs.formats.grid import Grid, Stated
from coexscale.inputs.formats.layout import Layout
from coexscale.inputs.formats.matrix import refuse_single_cells
from coexscale.inputs.formats.orientation import find_layout, turned
from coexscale.inputs.formats.star import strand_columns
from coexscale.inputs.formats.table import Table, read_table
from coexscale.inputs.messages import some
from coexscale.inputs.samples.labels import tell_times
from coexscale.inputs.samples.sample_tables import SampleTable
from coexscale.inputs.samples.samples_in_rows import has_samples_in_rows
from coexscale.inputs.samples.spelling import file_stem

ALL_STRANDS, IN_ROWS = "counts of each strand", "rows"


@dataclass(frozen=True)
class Expression:
    """`columns` maps each sample's column to its heading without the `quantity`."""

    path: Path
    layout: Layout
    id_column: int
    columns: dict[int, str]
    quantity: str
    table: Table
    account: Account

    @property
    def stem(self) -> str:
        return file_stem(self.path)

    @cached_property
    def positions(self) -> dict[int, int]:
        return {c: n for n, c in enumerate(self.layout.sample_columns(self.id_column), 1)}

    @cached_property
    def labels(self) -> list[str]:
        return [self.layout.header.cell(column) for column in self.columns]

    @cached_property
    def aliases(self) -> list[list[str]]:
        """For each sample, the names by which a table of samples may list it."""
        file = [self.path.name, self.stem, self.path.absolute().parent.name, self.path.as_posix()]
        return [
            [*filter(None, (label, title)), *(file if len(self.columns) == 1 else ())]
            for label, title in zip(self.labels, self.columns.values(), strict=True)
        ]

    def with_only(self, index: int, quantity: str) -> "Expression":
        table = replace(self.table, values=self.table.values[:, [index]])
        return replace(self, columns={[*self.columns][index]: ""}, quantity=quantity, table=table)

    @property
    def tells_times(self) -> bool:
        rows = [[row.cell(column) for column in self.columns] for row in self.layout.subheaders]
        return any(map(tell_times, [list(self.columns.values()), *rows]))


def read_expression(
    path: Path, grid: Grid, others: Sequence[SampleTable], answers: Answers
) -> Expression:
    """Read one expression table. `others` are the tables of samples given beside it."""
    layout = find_layout(grid, stated=Stated(answers.id, answers.long_values))
    if (
        layout.grid is grid
        and not grid.about
        and (IN_ROWS in answers.samples or has_samples_in_rows(layout, others))
    ):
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
