"""The samples of a draft, and the things that vary between them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from coexscale.errors import InputError
from coexscale.inputs.drafting.courses import names_a_baseline
from coexscale.inputs.drafting.expression import Expression
from coexscale.inputs.formats.headings import letters
from coexscale.inputs.formats.vocabulary import meaning
from coexscale.inputs.messages import choices, some
from coexscale.inputs.samples.words import is_numbering

HEADINGS, FILES = "the headings", "the names of the tables"

_MUTE = re.compile(r"[\d.]+|yes|no|true|false|[+-]", re.IGNORECASE)


@dataclass(frozen=True)
class DraftSample:
    """`index` counts the columns of `source.table`."""

    source: Expression
    index: int

    @property
    def label(self) -> str:
        return self.source.labels[self.index]

    @property
    def name(self) -> str:
        is_alone = len(self.source.columns) == 1
        return (
            self.source.layout.grid.name if is_alone else self.label or f"sample {self.index + 1}"
        )


@dataclass(frozen=True)
class Factor:
    """A value for each sample. A label is free text, and a word is a part of one."""

    name: str
    origin: str
    values: list[str]
    is_label: bool = False
    is_word: bool = False

    @property
    def levels(self) -> list[str]:
        return [level for level in dict.fromkeys(self.values) if level]

    @cached_property
    def role(self) -> str:
        """The `meaning` of its name, unless the values speak against that: `mouse` is WT or KO."""
        role = meaning(self.name)
        if role == "covariate" and not any(map(str.isdigit, "".join(self.levels))):
            is_vague = self.name.lower().startswith(("experiment", "series", "cohort"))
            if names_a_baseline(self.levels) or (is_vague and not is_numbering(self.levels)):
                return ""
        return role

    @cached_property
    def as_names(self) -> list[str]:
        """`yes` and `10` say little without their heading."""
        is_mute = (
            not self.is_word
            and not self.origin.startswith("--")
            and all(map(_MUTE.fullmatch, self.levels))
        )
        return [f"{self.name}_{value}" if value and is_mute else value for value in self.values]

    def __str__(self) -> str:
        if self.is_word or self.origin in (HEADINGS, FILES):
            return f"{some(self.levels, 3)} in {self.origin}"
        return f"`{self.name}` in {self.origin}"


def given(
    text: str, flag: str, samples: Sequence[DraftSample], factors: Sequence[Factor]
) -> Factor:
    """What a flag names: a column, a value for each sample, or values for words (`V1=0,V2=7`)."""
    if named := [f for form in (str, letters) for f in factors if form(f.name) == form(text)]:
        return named[0]
    parts = [part.strip() for part in text.split(",")]
    if all("=" in part for part in parts):
        pairs = {
            word.strip(): value.strip() for word, _, value in (p.partition("=") for p in parts)
        }
        values = [_value_for(pairs, [f.values[i] for f in factors]) for i in range(len(samples))]
        if any(values):
            return Factor(flag, f"--{flag}", values)
    elif len(parts) == len(samples):
        return Factor(flag, f"--{flag}", parts)
    raise InputError(
        f"--{flag} {text}: that is no column, no list of {len(samples)} values (one for each "
        f"sample, in the table's order), and no list of `word=value` with words that the samples "
        f"have. {choices(text, dict.fromkeys(factor.name for factor in factors))}"
    )


def _value_for(pairs: dict[str, str], texts: Sequence[str]) -> str:
    """The value of the longest word that stands in one of the texts."""
    for word in sorted(pairs, key=len, reverse=True):
        if any(re.search(rf"(?<![^\W_]){re.escape(word)}(?![^\W_])", text) for text in texts):
            return pairs[word]
    return ""
