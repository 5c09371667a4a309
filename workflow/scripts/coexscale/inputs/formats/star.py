"""STAR's gene counts: each file counts the reads of both strands, and of either."""

import numpy as np

from coexscale.inputs.formats.layout import Layout

STRANDS = ("unstranded", "forward", "reverse")

_GDC_HEADINGS = ("unstranded", "stranded_first", "stranded_second")
_STRANDED_SHARE = 0.7  # an unstranded library has half of its reads on each strand
_EVEN_SHARE = 0.6


def strand_columns(layout: Layout, numeric: list[int]) -> list[int]:
    """Return the columns of the three `STRANDS`, or [] if the table is not STAR's."""
    columns = [column for column in numeric if layout.header.cell(column) in _GDC_HEADINGS]
    if layout.first_rows[0].cell(0) == "N_unmapped":
        columns = columns or numeric
    return columns if len(columns) == len(STRANDS) else []


def study_strand(totals: np.ndarray) -> tuple[int, np.ndarray]:
    """Return the strand to use for all files, and which files disagree with it.

    `totals` is files × `STRANDS`. If any file disagrees, the unstranded counts are used, since only
    they measure all files alike.
    """
    shares = totals[:, 1:] / np.maximum(totals[:, 1:].sum(axis=1, keepdims=True), 1)
    usual = np.median(shares, axis=0)
    if usual.max() <= _STRANDED_SHARE:
        return 0, shares.max(axis=1) > max(_STRANDED_SHARE, usual.max() + 0.1)
    is_odd = shares[:, usual.argmax()] < _EVEN_SHARE
    return 0 if is_odd.any() else 1 + int(usual.argmax()), is_odd
