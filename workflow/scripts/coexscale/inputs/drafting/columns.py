"""Which columns of an expression table are the samples."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from coexscale.inputs.drafting.account import Account
from coexscale.inputs.formats.layout import Layout
from coexscale.inputs.formats.numbers import is_missing, is_number
from coexscale.inputs.formats.quantities import is_no_sample, quantity_in
from coexscale.inputs.messages import some
from coexscale.inputs.samples.labels import bare_names, read_labels
from coexscale.inputs.samples.sheet import FEWEST_TIMES

_STRANDS = ("unstranded", "forward", "reverse")
_STRANDED_SHARE = 0.8


def choose_columns(layout: Layout, id_column: int, account: Account) -> tuple[dict[int, str], str]:
    """Column → its heading without the quantity; and that quantity, such as `TPM`."""
    filled = [
        column
        for column in layout.sample_columns(id_column)
        if any(is_number(row.cell(column)) for row in layout.body())
    ]
    if layout.first_rows[0].cell(0) == "N_unmapped" and len(filled) == len(_STRANDS):
        return {_strand_column(layout, filled, account): ""}, "counts"
    titles = bare_names([layout.header.cell(column) for column in filled])
    families: dict[tuple[int, str], dict[int, str]] = defaultdict(dict)
    for column, title in zip(filled, titles, strict=True):
        name, rank, rest = quantity_in(title)
        if name != "statistics" and not _holds_lists(layout.cells(column)):
            families[rank, name][column] = rest
    if not families:
        return {}, ""
    key = max(families, key=lambda key: (*_promise(list(families[key].values())), -key[0]))
    chosen = families[key]
    if len(chosen) > 1 and any(chosen.values()):  # MaxQuant's `Intensity` is a total
        chosen = {column: rest for column, rest in chosen.items() if rest or not key[1]}
    if not all(map(is_no_sample, chosen.values())):
        chosen = {column: rest for column, rest in chosen.items() if not is_no_sample(rest)}
    numeric = (c for c in range(len(layout.header.cells)) if any(map(is_number, layout.cells(c))))
    left = [layout.header.cell(c) for c in numeric if c not in chosen and c != id_column]
    if any(left):
        taken = f" (the {key[1]} are used)" if key[1] else ""
        account.say(f"left out, as no samples{taken}: {some(filter(None, left), 12)}")
    return chosen, key[1]


def _promise(titles: Sequence[str]) -> tuple[bool, bool]:
    times = {reading.time for reading in read_labels(titles)} - {""}
    return len(times) >= FEWEST_TIMES, len(titles) >= FEWEST_TIMES


def _holds_lists(cells: Sequence[str]) -> bool:
    """As MaxQuant's columns of ids do, in which most cells hold one number."""
    return any(";" in cell and not is_missing(cell) for cell in cells)


def _strand_column(layout: Layout, columns: Sequence[int], account: Account) -> int:
    """STAR counts three times. In a stranded library one strand has nearly all the reads."""
    genes = (row for row in layout.body() if not row.cells[0].startswith("N_"))
    totals = np.sum(
        [[float(row.cell(c)) if row.cell(c).isdecimal() else 0 for c in columns] for row in genes],
        axis=0,
    )
    shares = totals[1:] / max(totals[1:].sum(), 1) if totals.ndim else np.zeros(2)
    strand = int(shares.argmax()) + 1 if shares.max() > _STRANDED_SHARE else 0
    account.say(f"STAR's {_STRANDS[strand]} counts are used, going by each strand's reads")
    return columns[strand]
