"""Patterns for samples' names, such as `{condition}_{time}_{replicate}`."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase

from coexscale.inputs.formats.times import LEADING_UNIT, UNIT
from coexscale.inputs.messages import UnsettledError, some
from coexscale.inputs.samples.sheet import FEWEST_TIMES
from coexscale.inputs.samples.time_texts import stated_times, time_values

_PART = re.compile(r"(\{[^{}]*\}|\*)")
_TIME = (
    r"(?:(?<![^\W_])[^\W\d_]+ ?)?(?<!\d)-?\d+(?:[.,p]\d+)?"
    rf"(?:[ _]?(?:{UNIT})(?:[0-5]\d(?:min|m)?)?)??"
)
_UNIT_BEFORE = re.compile(rf"(?<![^\W_])({LEADING_UNIT})[ _]?$", re.IGNORECASE)
_UNIT_AFTER = re.compile(rf"[ _]?({UNIT})(?![^\W_])", re.IGNORECASE)


class NamePattern:
    """The value of --pattern. `{}` is a part whose role is left open, and `*` is ignored."""

    def __init__(self, text: str) -> None:
        self._text, parts = text, _PART.split(text)
        self._literals, self._fields = parts[::2], [part.strip("{} ") for part in parts[1::2]]
        if not self._fields or re.search("[{}]", "".join(self._literals)):
            raise UnsettledError(
                f"--pattern {text}: name each part in braces, as in "
                "'{condition}_{time}_{replicate}'.",
                "pattern",
            )
        separators = re.escape("".join(set(re.findall(r"[\W_]", "".join(self._literals)))))
        word = f"[^{separators}]+?" if separators else ".+?"
        forms = {"*": ".*?", "": ".+?", "condition": ".+?"}
        self._matchers = [
            re.compile(
                "".join(
                    f"{re.escape(literal)}({(forms | {'time': time}).get(field, word)})"
                    for literal, field in zip(self._literals, self._fields, strict=False)
                )
                + re.escape(self._literals[-1]),
                re.IGNORECASE,
            )
            for time in (_TIME, word)
        ]

    def columns(self, samples: Sequence[Sequence[str]]) -> dict[str, list[str]]:
        """Return each part's text for each sample, or "" where none of its names fits."""
        rows = [self._parts_of(names) or {} for names in samples]
        if sum(map(bool, rows)) < FEWEST_TIMES:
            examples = some((next(filter(None, names)) for names in samples), 3)
            raise UnsettledError(
                f"--pattern {self._text} does not fit the samples' names, such as {examples}.",
                "pattern",
            )
        return {key: [row.get(key, "") for row in rows] for key in max(rows, key=len)}

    def _parts_of(self, names: Sequence[str]) -> dict[str, str] | None:
        """Split the first of a sample's names that fits. Parts with the same name are joined."""
        matches = (matcher.fullmatch(name) for matcher in self._matchers for name in names)
        if not (match := next(filter(None, matches), None)):
            return None
        parts: dict[str, list[str]] = {}
        for place, (field, text) in enumerate(zip(self._fields, match.groups(), strict=True)):
            before, after = self._literals[place : place + 2]
            unit = _UNIT_AFTER.match(after) or _UNIT_BEFORE.search(before)
            has_unit = field == "time" and unit and text[-1].isdigit()
            parts.setdefault(field, []).append(f"{text}{unit[1]}" if unit and has_unit else text)
        return {field: "_".join(texts) for field, texts in parts.items() if field != "*"}


def is_listed(names: Collection[str], flags: Sequence[str]) -> bool:
    """Whether a flag such as --samples lists one of the names. It may use commas and `*`."""
    wanted = [part.strip().casefold() for flag in flags for part in (flag, *flag.split(","))]
    return any(n == w or fnmatchcase(n, w) for w in wanted for n in map(str.casefold, names))


def pattern_for(label: str, samples: Sequence[Sequence[str]], times: Sequence[str]) -> str:
    """Return a pattern in the form of `label` that gives the samples these times, or ""."""
    numbers = re.finditer(rf"(?i)\d+(?:\.\d+)?(?:(?:{UNIT})(?![^\W_]))?", label)
    for number in (*numbers, *re.finditer(r"\d+", label)):
        text = f"{_left_open(label[: number.start()])}{{time}}{_left_open(label[number.end() :])}"
        with suppress(UnsettledError):
            cells = NamePattern(text).columns(samples)["time"]
            if time_values(stated_times("time", cells)) == time_values(times):
                return text
    return ""


def _left_open(text: str) -> str:
    return re.sub(r"(?<![^_])\d+-\d+-\d+(?=_)|(?:[^\W_]|[{}*])+", "{}", text)  # a date is one part
