"""Names that are safe in paths and commands on every file system."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

_LONGEST = 60
_SAFE = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]*")
_SPELLED_OUT = str.maketrans({"ß": "ss", "ø": "o", "Ø": "O", "æ": "ae", "ł": "l", "µ": "u"})


def folder_names(conditions: Iterable[str]) -> dict[str, str]:
    """Map folder names to conditions, sorted by condition. A hash tells equal names apart."""
    slugs = {condition: slug(condition) for condition in sorted(set(conditions))}
    sharing = Counter(name.lower() for name in slugs.values())
    unchanged = Counter(name.lower() for condition, name in slugs.items() if name == condition)
    folders = {}
    for condition, name in slugs.items():
        rivals = unchanged if name == condition else sharing
        if not name or rivals[name.lower()] > 1:
            name = f"{name or 'condition'}-{short_hash(condition)}"
        folders[name] = condition
    return folders


def slug(name: str) -> str:
    """Return a name in characters that are safe in a path, or "" if none are left."""
    if not _SAFE.fullmatch(name):
        letters = unicodedata.normalize("NFKD", name.translate(_SPELLED_OUT))
        name = re.sub(r"[^A-Za-z0-9.-]+", "_", "".join(map(_romanised, letters))).strip("_.-")
    return name[:_LONGEST]


def short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def _romanised(letter: str) -> str:
    # Greek letters carry meaning in names such as TNFα and Δhog1.
    greek = re.fullmatch(r"GREEK \w+ LETTER (\w+)", unicodedata.name(letter, ""))
    return greek[1].lower() if greek else "" if unicodedata.combining(letter) else letter
