"""The samples of a draft, and the things that vary between them."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from coexscale.drafting.expression import Expression
from coexscale.inputs.formats.headings import letters
from coexscale.inputs.formats.vocabulary import meaning
from coexscale.inputs.messages import UnsettledError, choices, some
from coexscale.inputs.samples.condition_names import names_a_baseline
from coexscale.inputs.samples.labels import Reading, untimed
from coexscale.inputs.samples.name_pattern import is_listed
from coexscale.inputs.samples.sheet_columns import as_number
from coexscale.inputs.samples.words import REST, is_numbering, split_words, without_stages

HEADINGS, FILES = "the headings", "the names of the tables"

_NEEDS_HEADING = re.compile(r"[\d.]+|yes|no|true|false|[+-]", re.IGNORECASE)


@dataclass(frozen=True)
class DraftSample:
    """`index` counts the columns of `source.table`."""

    source: Expression
    index: int

    @property
    def label(self) -> str:
        return self.source.labels[self.index]

    @property
    def aliases(self) -> list[str]:
        return self.source.aliases[self.index]

    @property
    def names(self) -> list[str]:
        """The names to try a pattern on. A file's name is tried without its suffix first."""
        return [[*self.source.columns.values()][self.index], self.source.stem, *self.aliases]

    def is_among(self, flags: Sequence[str]) -> bool:
        """Whether the flags list the sample, or the exact name of its file or worksheet."""
        table = {self.source.path.name, self.source.layout.grid.worksheet} - {""}
        return is_listed(self.aliases, flags) or bool(table & set(",".join(flags).split(",")))

    @property
    def name(self) -> str:
        is_alone = len(self.source.columns) == 1
        return (
            self.source.layout.grid.name if is_alone else self.label or f"sample {self.index + 1}"
        )


@dataclass(frozen=True)
class Factor:
    """Something that varies between samples, with a value for each.

    A label is free text, such as a sample's heading, and a word is one part of a label.
    """

    name: str
    origin: str
    values: list[str]
    is_label: bool = False
    is_word: bool = False

    @property
    def levels(self) -> list[str]:
        return [level for level in dict.fromkeys(self.values) if level]

    @property
    def numbers(self) -> list[float] | None:
        numbers = list(map(as_number, self.values))
        return None if any(map(math.isnan, numbers)) else numbers

    def at(self, samples: Iterable[int]) -> "Factor":
        return replace(self, values=[self.values[sample] for sample in samples])

    def groups_like(self, other: "Factor") -> bool:
        pairs = set(zip(self.values, other.values, strict=True))
        return len(pairs) == len(set(self.values)) == len(set(other.values))

    @cached_property
    def role(self) -> str:
        """The `meaning` of its name, unless its values disagree, as WT and KO under `mouse` do."""
        role = "replicate" if self.is_word and self.name == "date" else meaning(self.name)
        if role == "covariate" and not any(map(str.isdigit, "".join(self.levels))):
            is_vague = self.name.lower().startswith(("experiment", "series", "cohort"))
            if names_a_baseline(self.levels) or (is_vague and not is_numbering(self.levels)):
                return ""
        return role

    @cached_property
    def as_names(self) -> list[str]:
        """Its values as names of conditions. `yes` and `10` get the factor's name in front."""
        needs_heading = (
            not self.is_word
            and (self.name != "condition" or not self.origin.startswith("--"))
            and all(map(_NEEDS_HEADING.fullmatch, self.levels))
        )
        return [
            f"{self.name}_{value}" if value and needs_heading else value for value in self.values
        ]

    def __str__(self) -> str:
        if self.is_word or self.origin in (HEADINGS, FILES):
            return f"{some(self.levels, 3)} in {self.origin}"
        return f"`{self.name}` in {self.origin}"


def word_factors(label: Factor, readings: list[Reading] | None, times: list[str]) -> list[Factor]:
    """Split a label without its time into factors. `readings` is None if it has no time."""
    origin = label.origin if label.name in ("heading", "file") else str(label)
    words = split_words(readings or without_stages(untimed(label.values), times))
    stem = REST if label.name == "heading" else label.name
    return [Factor(n.replace(REST, stem), origin, v, is_word=True) for n, v in words.items()]


def factor_from_flag(
    text: str, flag: str, samples: Sequence[DraftSample], factors: Sequence[Factor]
) -> Factor:
    """Read a flag's text: a column, a value for each sample, or values for words (`V1=0`)."""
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
    raise UnsettledError(
        f"--{flag} {text}: give a column, a list of {len(samples)} values (one for each "
        f"sample, in the table's order), or a list of `word=value` with words that the samples "
        f"have. {choices(text, dict.fromkeys(factor.name for factor in factors))}",
        flag,
    )


def _value_for(pairs: dict[str, str], texts: Sequence[str]) -> str:
    """Return the value of the longest word that occurs in one of the texts."""
    for word in sorted(pairs, key=len, reverse=True):
        if any(re.search(rf"(?<![^\W_]){re.escape(word)}(?![^\W_])", text) for text in texts):
            return pairs[word]
    return ""
