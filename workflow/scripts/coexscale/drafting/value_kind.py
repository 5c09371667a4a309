"""Proposing the setting `values` from the numbers, and from what the files call them."""

from collections.abc import Sequence

from coexscale.drafting.account import Account, Option
from coexscale.drafting.expression import Expression
from coexscale.inputs.samples.kinds import KINDS, guess_named_kind


def propose_kind(tables: Sequence[Expression], has_zero: bool, account: Account) -> str:
    """Return the kind of the values. If it is unclear, ask and return ""."""
    guesses = [
        guess_named_kind(t.table.values, t.layout, t.stem, t.quantity, has_zero) for t in tables
    ]
    kinds = {guess.kind for guess in guesses}
    if len(kinds) == 1 and guesses[0].kind:
        account.say(f"values: {guesses[0].kind}, since {guesses[0].evidence}")
        return guesses[0].kind
    if "" in kinds:
        doubt, possible = next((g.evidence, g.possible) for g in guesses if not g.kind)
    else:
        examples = {g.kind: t.layout.grid.name for g, t in zip(guesses, tables, strict=True)}
        listed = ", ".join(f"{name} `{kind}`" for kind, name in examples.items())
        doubt = f"All tables need the same kind, but they seem to differ: {listed}."
        possible = tuple(examples)
    options = (Option(f"if they are {KINDS[kind]}", "values", kind) for kind in possible)
    account.ask(f"What are the values? {doubt}", *options)
    return ""
