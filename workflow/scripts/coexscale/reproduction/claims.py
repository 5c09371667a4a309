"""One line of the reproduction table, and the rules by which it holds."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

CORRELATION_TOLERANCE = 0.2


class Claim(NamedTuple):
    """A row of reproduction.tsv, whose columns these fields name. `ours` is this run's value."""

    source: str
    claim: str
    paper: str
    ours: str
    rule: str
    holds: str


def _claim(source: str, claim: str, paper: str, result: str, rule: str, holds: object) -> Claim:
    return Claim(source, claim, paper, result, rule, "yes" if holds else "no")


def unchecked(source: str, claim: str, paper: object, needs: str) -> Claim:
    return Claim(source, claim, str(paper), "", f"needs {needs}", "not checked")


def near(source: str, claim: str, paper: float, result: float, share: float) -> Claim:
    holds = abs(result - paper) <= share * abs(paper)
    return _claim(source, claim, _number(paper), _number(result), f"within {share:.0%}", holds)


def correlation(source: str, claim: str, paper: float, result: float) -> Claim:
    holds = abs(result - paper) <= CORRELATION_TOLERANCE
    rule = f"within {CORRELATION_TOLERANCE}"
    return _claim(source, claim, _number(paper), _number(round(result, 2)), rule, holds)


def same_winner(source: str, claim: str, paper: float, result: float, difference: float) -> Claim:
    shown = f"{result:.2f} (mean lead {_number(difference)})"
    return _claim(
        source, claim, f"{paper:.2f}", shown, "same winner", (paper > 0.5) == (result > 0.5)
    )


def equal(source: str, claim: str, paper: object, result: object) -> Claim:
    return _claim(
        source, claim, _text(paper), _text(result), "equal", _text(paper) == _text(result)
    )


def true(source: str, claim: str, result: object, holds: object) -> Claim:
    return _claim(source, claim, "stated", _text(result), "as worded", holds)


def _number(value: float) -> str:
    # A leading hyphen would start a formula in a spreadsheet.
    return f"{value:.3g}".replace("-", "−", int(value < 0))


def _text(value: object) -> str:
    if isinstance(value, float | np.floating):
        return _number(float(value))
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ", ".join(map(_text, value)) or "none"
    return str(value)
