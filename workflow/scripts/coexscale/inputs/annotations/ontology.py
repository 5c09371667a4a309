"""The Gene Ontology: terms, their ancestors, and what became of retired ids."""

import re
from collections import defaultdict
from collections.abc import Iterator

from coexscale.errors import InputError
from coexscale.inputs.formats.text import read_lines
from coexscale.inputs.formats.unpack import read_source
from coexscale.inputs.sources import Source
from coexscale.notes import Notes

_ASPECTS = {"biological_process": "bp", "molecular_function": "mf", "cellular_component": "cc"}
_ROOTS = {"GO:0008150", "GO:0003674", "GO:0005575"}
_TAGS = (
    "id|name|namespace|default-namespace|alt_id|is_a|relationship|is_obsolete|replaced_by"
    "|data-version"
)
_LINE = re.compile(rf"\n[ \t]*(?:\[(\w+)\]|({_TAGS})[ \t]*:(.*))")
_COMMENT_AND_MODIFIERS = re.compile(r"(?:\s+\{[^{}]*=[^{}]*\})?\s*(?:(?<!\\)!.*)?$")


class Ontology:
    def __init__(self, source: Source, notes: Notes) -> None:
        content = read_source(source)
        self.release = ""
        self.names: dict[str, str] = {}
        self.aspects: dict[str, str] = {}
        self.parents: dict[str, list[str]] = {}
        self.successors: dict[str, str] = {}
        default_namespace = [""]
        for kind, tags in _stanzas(read_lines(content, notes)):
            default_namespace = tags["default-namespace"] or default_namespace
            if not kind and tags["data-version"]:
                self.release = tags["data-version"][0].removeprefix("releases/")
            if kind != "Term" or not tags["id"]:
                continue
            term = tags["id"][0]
            aspect = _ASPECTS.get((tags["namespace"] or default_namespace)[0])
            self.successors |= dict.fromkeys(tags["alt_id"], term)
            if "true" in map(str.lower, tags["is_obsolete"]):
                if len(tags["replaced_by"]) == 1:
                    self.successors[term] = tags["replaced_by"][0]
            elif aspect:
                self.names[term] = (tags["name"] or [term])[0]
                self.aspects[term] = aspect
                links = map(str.split, tags["relationship"])
                wholes = [link[1] for link in links if len(link) > 1 and link[0] == "part_of"]
                self.parents[term] = tags["is_a"] + wholes
        if not self.names:
            raise InputError(
                f"{content.name} has no terms in a namespace of the Gene Ontology. "
                "`ontology` must be an OBO file such as go-basic.obo."
            )
        for term, parents in self.parents.items():
            # The full go.obo links functions to processes. Annotations do not follow such links.
            live = filter(None, map(self.current, parents))
            self.parents[term] = [p for p in live if self.aspects[p] == self.aspects[term]]

    def current(self, term: str) -> str | None:
        """Return the live term behind an id, following merges and replacements."""
        seen = set()
        while term not in self.names and term in self.successors and term not in seen:
            seen.add(term)
            term = self.successors[term]
        return term if term in self.names else None

    def lineage(self, annotated: str) -> set[str]:
        """Return the live term behind an id and all of its ancestors, without the roots."""
        reached = latest = set(filter(None, [self.current(annotated)]))
        while latest := {parent for term in latest for parent in self.parents[term]} - reached:
            reached = reached | latest
        return {term for term in reached - _ROOTS if self.names[term] not in _ASPECTS}


def _stanzas(lines: list[str]) -> Iterator[tuple[str, dict[str, list[str]]]]:
    """Yield the header and each stanza, with the values of the tags that are used."""
    kind = ""
    tags: dict[str, list[str]] = defaultdict(list)
    for opened, tag, value in _LINE.findall("\n" + "\n".join(lines)):
        if opened:
            yield kind, tags
            kind = opened
            tags = defaultdict(list)
        elif "gci_relation" not in value:  # such a link holds only in some organisms or cells
            tags[tag].append(_plain(value))
    yield kind, tags


def _plain(value: str) -> str:
    if "\\" not in value and "{" not in value:
        return value.partition("!")[0].strip()
    return re.sub(r"\\(.)", r"\1", _COMMENT_AND_MODIFIERS.sub("", value)).strip()
