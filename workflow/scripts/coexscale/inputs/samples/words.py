"""What samples' labels say besides the time, as things that vary from sample to sample."""

import re
from collections import defaultdict
from collections.abc import Sequence

from coexscale.inputs.formats.vocabulary import BATCHES, SUBJECTS
from coexscale.inputs.samples.labels import Reading

REST = "words"

_TOKEN = re.compile(r"[^\s_.,;:()\[\]/|-]+(?:(?<=\d)\.\d+(?=[^\W\d_]))?[^\s_.,;:()\[\]/|-]*")
_NAMED = re.compile(
    rf"(?<![^\W_])({SUBJECTS}|{BATCHES}|exp|sample)"
    r"(?:[\s_.#-]*\d+|[\s_.#-]+[a-z]|(?-i:(?<=[a-z])[A-Z]))(?![^\W_])",
    re.IGNORECASE,
)
_LANE = re.compile(r"(?<![^\W_])(L00\d|lane[\s_.-]?\d+)(?![^\W_])", re.IGNORECASE)
_NUMBERED = re.compile(r"([^\W\d_]*)\d+[a-d]?")
_STEM = re.compile(r"(.*[^\W\d_])(\d\d?)")


def split_words(readings: Sequence[Reading]) -> dict[str, list[str]]:
    """Name → a value for each sample. `REST` has all that is neither numbered nor a replicate."""
    found = {"replicate": [reading.replicate for reading in readings]}
    rests = [reading.rest for reading in readings]
    if not all(map(_LANE.search, rests)):  # a few libraries were topped up
        rests = [_LANE.sub("", rest) for rest in rests]
    for word in sorted({match[1].lower() for rest in rests for match in _NAMED.finditer(rest)}):
        own = [next((m for m in _NAMED.finditer(r) if m[1].lower() == word), None) for r in rests]
        if matches := all(own) and list(filter(None, own)):
            found["experiment" if word == "exp" else word] = [match[0] for match in matches]
            rests = [f"{m.string[: m.start()]}_{m.string[m.end() :]}" for m in matches]
    tokens = [_TOKEN.findall(rest) for rest in rests]
    for count, values in enumerate(_numbered(tokens), 1):
        found[f"number{count if count > 1 else ''}"] = values
    found[REST] = ["_".join(own) for own in tokens]
    # WT1, WT2, KO1 and KO2 are two groups.
    stems = list(filter(None, map(_STEM.fullmatch, found[REST])))
    if len(stems) == len(readings) and not any(found["replicate"]):
        groups = [stem[1] for stem in {stem[0]: stem for stem in stems}.values()]
        if all(groups.count(group) > 1 for group in groups):
            found[REST], found["replicate"] = [s[1] for s in stems], [s[2] for s in stems]
    return {name: values for name, values in found.items() if any(values)}


def _numbered(tokens: list[list[str]]) -> list[list[str]]:
    """Take out the tokens such as D1, 2 or A, of which every label has one."""
    places: dict[tuple[str, int], list[int]] = defaultdict(list)
    for own in tokens:
        kinds = list(map(_kind, own))
        for place, kind in enumerate(kinds):
            if kind is not None:
                places[kind, kinds[place:].count(kind)].append(place)
    found, taken = [], [set[int]() for _ in tokens]
    for (kind, _), where in places.items():
        if len(where) < len(tokens):
            continue
        pairs = list(zip(tokens, where, strict=True))
        if len({own[place] for own, place in pairs}) == 1:
            continue
        # The word before a lone number belongs to it, as in line_1 and line_2.
        before = {own[place - 1] if place else "" for own, place in pairs}
        length = 2 if kind in ("", "?") and len(before) == 1 and min(before).isalpha() else 1
        found.append(["_".join(own[place + 1 - length : place + 1]) for own, place in pairs])
        for used, place in zip(taken, where, strict=True):
            used.add(place)
    for own, used in zip(tokens, taken, strict=True):
        own[:] = [token for place, token in enumerate(own) if place not in used]
    return found


def _kind(token: str) -> str | None:
    if len(token) == 1 and token.lower() in "abcdefgh":
        return "?"
    numbered = _NUMBERED.fullmatch(token)
    return numbered[1] if numbered else None


def is_numbering(values: Sequence[str]) -> bool:
    """Whether the values only count, as D1, D2 and A, B do, or are serial codes."""
    levels = sorted(set(values) - {""})
    if (
        len({re.sub(r"\d+[a-d]?$|(?<![^\W_])([A-Ha-h]|I{1,3}|IV)$", "", level) for level in levels})
        == 1
    ):
        return True
    return all(re.fullmatch(r"(?=.*\d)[A-Z\d-]{8,}", level) for level in levels) and (
        len(set(map(len, levels))) == 1
    )
