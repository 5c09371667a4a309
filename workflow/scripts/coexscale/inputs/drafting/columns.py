"""Which columns of an expression table are the samples."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from coexscale.inputs.drafting.account import Account
from coexscale.inputs.formats.layout import Layout
from coexscale.inputs.formats.numbers import is_number
from coexscale.inputs.formats.quantities import (
    DERIVED,
    DOUBTFUL,
    STATISTICS,
    Quantity,
    is_no_sample,
    quantity_in,
)
from coexscale.inputs.messages import some
from coexscale.inputs.samples.labels import read_labels
from coexscale.inputs.samples.sheet import FEWEST_TIMES
from coexscale.inputs.samples.spelling import bare_names

_STRANDS = ("unstranded", "stranded_first", "stranded_second")
_STRANDED_SHARE = 0.8
_FEWEST_TO_COMPARE = 20


def choose_columns(layout: Layout, id_column: int, account: Account) -> tuple[dict[int, str], str]:
    """Column → its heading without the quantity; and that quantity, such as `TPM`."""
    filled = [
        column
        for column in layout.sample_columns(id_column)
        if any(map(is_number, layout.cells(column)))
        or any(is_number(row.cell(column)) for row in layout.body())
    ]
    strands = [column for column in filled if layout.header.cell(column) in _STRANDS]
    if layout.first_rows[0].cell(0) == "N_unmapped":
        strands = strands or filled
    if len(strands) == len(_STRANDS):
        return {_strand_column(layout, strands, account): ""}, "counts"
    families: dict[str, dict[int, str]] = defaultdict(dict)
    for column, title in zip(filled, bare_names([*map(layout.header.cell, filled)]), strict=True):
        name, rest = quantity_in(title)
        # MaxQuant's columns of ids hold lists, most of them of one number.
        if name != STATISTICS and not any(";" in cell for cell in layout.cells(column)):
            families[name][column] = rest
    if not families:
        return {}, ""
    quantity = max(families, key=lambda name: _promise(name, families))
    chosen = families[quantity]
    if not quantity:
        chosen = _checked_by_values(layout, chosen, families.get(DOUBTFUL, {}))
    elif any(chosen.values()):  # MaxQuant's `Intensity` is a total
        chosen = {column: rest for column, rest in chosen.items() if rest}
    if sum(map(is_no_sample, chosen.values())) < len(chosen) / 2:
        chosen = {column: rest for column, rest in chosen.items() if not is_no_sample(rest)}
    left = [
        heading
        for column, heading in enumerate(layout.header.cells)
        if heading
        and column not in (*chosen, id_column)
        and any(map(is_number, layout.cells(column)))
    ]
    quantity = "" if quantity == DOUBTFUL else quantity
    if left:
        taken = f" (the {quantity} are used)" if quantity else ""
        account.say(f"left out, as no samples{taken}: {some(left, 12)}")
    return chosen, quantity


def tell_times(labels: Sequence[str]) -> bool:
    return len({reading.time for reading in read_labels(labels)} - {""}) >= FEWEST_TIMES


def _promise(name: str, families: dict[str, dict[int, str]]) -> tuple[bool, bool, int]:
    titles = list(families[name].values())
    is_summary = name in DERIVED and len(families.get("", ())) > len(titles)
    return (
        not is_summary and tell_times(titles),
        len(titles) >= FEWEST_TIMES,
        -Quantity(name, "").rank,
    )


def _checked_by_values(
    layout: Layout, plain: dict[int, str], doubtful: dict[int, str]
) -> dict[int, str]:
    """Samples share their genes' levels, and other columns do not. Log ratios have no levels."""
    numbers = {column: _numbers(layout.cells(column)) for column in (*plain, *doubtful)}
    rows = np.isfinite(list(numbers.values())).all(axis=0)
    if len(plain) < FEWEST_TIMES or rows.sum() < _FEWEST_TO_COMPARE:
        return plain
    typical = np.median([numbers[column][rows] for column in plain], axis=0)
    # How far each column lies from the typical sample, beside how far the genes lie apart.
    spread = max(typical.std(), 1e-9)
    gaps = {c: np.sqrt(((own[rows] - typical) ** 2).mean()) / spread for c, own in numbers.items()}
    usual = np.median([gaps[column] for column in plain])
    if usual > 0.6:
        return plain
    shapes = list(map(_shape, plain.values()))
    is_timed = [bool(reading.time) for reading in read_labels(list(plain.values()))]
    kept = {
        column: title
        for (column, title), shape, timed in zip(plain.items(), shapes, is_timed, strict=True)
        if timed or shapes.count(shape) > 1 or gaps[column] < max(1.2, 4 * usual)
    }
    # Columns that are headed alike are judged together.
    groups = defaultdict(list)
    for column, title in doubtful.items():
        groups[_shape(title)].append(gaps[column])
    alike = {c: title for c, title in doubtful.items() if np.median(groups[_shape(title)]) < 1}
    return dict(sorted((kept | alike).items()))


def _shape(title: str) -> str:
    return re.sub(r"\d+", "0", title)


def _numbers(cells: Sequence[str]) -> np.ndarray:
    plain = (cell.replace(",", ".") for cell in cells)
    return np.arcsinh(
        [float(c) if re.fullmatch(r"-?\d+\.?\d*(e-?\d\d?)?", c) else np.nan for c in plain]
    )


def _strand_column(layout: Layout, columns: Sequence[int], account: Account) -> int:
    """STAR counts three times. In a stranded library one strand has nearly all the reads."""
    genes = [row for row in layout.body() if not row.cells[0].startswith("N_")]
    totals = [sum(int(r.cell(c)) for r in genes if r.cell(c).isdecimal()) for c in columns[1:]]
    is_stranded = max(totals) > _STRANDED_SHARE * sum(totals)
    strand = 1 + totals.index(max(totals)) if is_stranded else 0
    word = ("unstranded", "forward", "reverse")[strand]
    account.say(f"STAR's {word} counts are used, going by the reads on each strand")
    return columns[strand]
