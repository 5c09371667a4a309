"""Proposing the setting `values` from the numbers, and from what the files call them."""

import re
from collections.abc import Sequence

import numpy as np

from coexscale.genes.findings import Findings
from coexscale.genes.logarithms import log_intensities
from coexscale.genes.normalisation import log_counts, size_factors
from coexscale.genes.resemblance import are_probabilities
from coexscale.genes.scatter import telling_genes
from coexscale.inputs.drafting.account import Account, Option
from coexscale.inputs.drafting.expression import Expression
from coexscale.inputs.drafting.factors import DraftSample
from coexscale.inputs.formats.headings import letters
from coexscale.inputs.formats.table import merge_repeats
from coexscale.inputs.messages import Notes
from coexscale.inputs.samples.kinds import (
    LEVELS,
    Guess,
    are_centred,
    could_be_ct,
    guess_kind,
)

_MOST_ROWS = 2000
_CT = re.compile(r"(?<![a-z])(c[tqp]s?|q?rt.?q?pcr|qpcr)(?![a-z\d])", re.IGNORECASE)
_DELTA_CT = re.compile(r"(delta|δ|(?<![a-z])dd?).?c[tq](?![a-z])", re.IGNORECASE)
_MEANINGS = {
    "counts": "read counts",
    "intensity": "levels that are not logged",
    "log_intensity": "log2 levels",
    "log_ratio": "log2 ratios to the start",
    "ct": "qPCR cycles",
}
_NO_SIGNAL = re.compile(r"undet|no c[tq]", re.IGNORECASE)


def propose_kind(tables: Sequence[Expression], has_zero: bool, account: Account) -> str:
    """The kind, or "" after a question."""
    guesses = [_guess(table, has_zero) for table in tables]
    kinds = {guess.kind for guess in guesses}
    if len(kinds) == 1 and guesses[0].kind:
        account.say(f"values: {guesses[0].kind}, since {guesses[0].evidence}")
        return guesses[0].kind
    if "" in kinds:
        doubt = next(guess.evidence for guess in guesses if not guess.kind)
        possible = [kind for kind in _MEANINGS if f"`{kind}`" in doubt] or list(_MEANINGS)
    else:
        examples = {g.kind: t.layout.grid.name for g, t in zip(guesses, tables, strict=True)}
        listed = ", ".join(f"{name} `{kind}`" for kind, name in examples.items())
        doubt, possible = f"A study takes one kind, but they seem to differ: {listed}.", [*examples]
    options = (Option(f"if they are {_MEANINGS[kind]}", "values", kind) for kind in possible)
    account.ask(f"What are the values? {doubt}", *options)
    return ""


def value_matrix(samples: Sequence[DraftSample], kind: str, notes: Notes) -> np.ndarray:
    """The genes that all tables have, × samples."""
    sources = {id(sample.source): sample.source.table for sample in samples}
    tables = {key: merge_repeats(own, kind == "counts", notes) for key, own in sources.items()}
    common = set.intersection(*(set(table.genes) for table in tables.values()))
    rows = {key: [gene in common for gene in own.genes] for key, own in tables.items()}
    shared = {key: own.values[np.array(rows[key])] for key, own in tables.items()}
    return np.column_stack([shared[id(s.source)][:, s.index] for s in samples])


def log_matrix(values: np.ndarray, kind: str) -> np.ndarray:
    """Genes that tell how the samples lie, × samples, roughly as the run will see them."""
    if kind == "counts" and (np.nansum(values, axis=0) > 0).all() and not (values < 0).any():
        values = log_counts(values, size_factors(values))
    elif kind in ("counts", "intensity"):
        values = log_intensities(values, Findings())
    return telling_genes(values, kind != "log_ratio")


def _guess(source: Expression, has_zero: bool) -> Guess:
    values, grid = source.table.values, source.layout.grid
    if not (guess := guess_kind(values)).kind:
        return guess
    names = " ".join((source.stem, grid.worksheet, source.quantity, letters(source.quantity)))
    quantity = source.quantity.lower()
    is_linear = guess.kind in ("counts", "intensity")
    if are_probabilities(values[:_MOST_ROWS]):
        return Guess(
            "", "They lie between 0 and 1. If they are p-values, they cannot be clustered."
        )
    if _DELTA_CT.search(names) and not is_linear:
        return Guess("", "ΔCt is `ct` if it falls as expression rises, and else `log_intensity`.")
    is_qpcr = _CT.search(names) or any(
        _NO_SIGNAL.match(cell) for row in source.layout.first_rows for cell in row.cells
    )
    if is_qpcr and 12 < np.nanmedian(values) < 40 and guess.kind != "counts":
        return Guess("ct", "the file speaks of qPCR, and the values lie in the range of cycles")
    if guess.kind == "log_intensity" and could_be_ct(values, names):
        return Guess("", "They could be qPCR cycles (`ct`) or log2 levels (`log_intensity`).")
    if is_linear and "count" in quantity and np.nanmin(values) >= 0 and guess.kind != "counts":
        return Guess("counts", "the file calls them counts")
    if is_linear and LEVELS.search(quantity):
        return Guess("intensity", f"the file calls them {source.quantity}")
    if guess.kind == "log_ratio" and not has_zero and are_centred(values):
        return Guess("log_intensity", "rows are centred on 0, so they are no ratios to a time 0")
    return guess
