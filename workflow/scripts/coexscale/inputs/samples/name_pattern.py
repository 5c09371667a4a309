"""Patterns for samples' names, such as `{condition}_{time}_{replicate}`."""

import re
from collections.abc import Sequence

from coexscale.errors import InputError
from coexscale.inputs.formats.times import LEADING_UNIT, UNIT

_PART = re.compile(r"(\{[^{}]*\}|\*)")
_TIME = (
    r"(?:(?<![^\W_])[^\W\d_]+ ?)?(?<!\d)-?\d+(?:[.,p]\d+)?"
    rf"(?:[ _]?(?:{UNIT})(?:[0-5]\d(?:min|m)?)?)??"
)
_UNIT_BEFORE = re.compile(rf"(?<![^\W_])({LEADING_UNIT})[ _]?$", re.IGNORECASE)
_UNIT_AFTER = re.compile(rf"[ _]?({UNIT})(?![^\W_])", re.IGNORECASE)


class NamePattern:
    """`{}` is a part whose role is left open, and `*` one that means nothing."""

    def __init__(self, text: str) -> None:
        parts = _PART.split(text)
        self._literals, self._fields = parts[::2], [part.strip("{} ") for part in parts[1::2]]
        if not self._fields or re.search("[{}]", "".join(self._literals)):
            raise InputError(
                f"--pattern {text}: name each part in braces, as in "
                "'{condition}_{time}_{replicate}'."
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

    def parts_of(self, names: Sequence[str]) -> dict[str, str] | None:
        """From the first of a sample's names that fits. Parts with one name are joined."""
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


def patterns_for(name: str) -> list[str]:
    """For each number in a name, the pattern that makes it the time and leaves the rest open."""
    times = re.finditer(rf"(?i)\d+(?:\.\d+)?(?:(?:{UNIT})(?![^\W_]))?", name)
    spans = {match.span() for match in (*times, *re.finditer(r"\d+", name))}
    return [
        f"{_left_open(name[:start])}{{time}}{_left_open(name[end:])}"
        for start, end in sorted(spans, key=lambda span: (span[0], -span[1]))
    ]


def _left_open(text: str) -> str:
    return re.sub(r"(?:[^\W_]|[{}*])+", "{}", text)
