"""The Gene Ontology: terms, their ancestors, and what became of retired ids."""

import io
from collections.abc import Iterable
from dataclasses import dataclass, field

from obonet.read import get_sections

from coexscale.errors import InputError
from coexscale.inputs.formats.text import read_lines
from coexscale.inputs.formats.unpack import read_source
from coexscale.inputs.messages import Notes
from coexscale.inputs.sources import Source

_ASPECTS = {"biological_process": "bp", "molecular_function": "mf", "cellular_component": "cc"}
_ROOTS = {"GO:0008150", "GO:0003674", "GO:0005575"}
# Comments, and the long tags that would take most of the parser's time.
_UNREAD = ("!", "#", "def:", "synonym:", "xref:", "comment:", "subset:")


@dataclass
class Ontology:
    names: dict[str, str] = field(default_factory=dict)
    aspects: dict[str, str] = field(default_factory=dict)
    parents: dict[str, list[str]] = field(default_factory=dict)
    successors: dict[str, str] = field(default_factory=dict)

    def current(self, term: str) -> str | None:
        """The live term behind an id, following merges and replacements."""
        seen = set()
        while term not in self.names and term in self.successors and term not in seen:
            seen.add(term)
            term = self.successors[term]
        return term if term in self.names else None

    def with_ancestors(self, terms: Iterable[str]) -> set[str]:
        """The terms and all above them, without the roots."""
        found = set(terms)
        waiting = list(found)
        while waiting:
            for parent in self.parents[waiting.pop()]:
                if parent not in found:
                    found.add(parent)
                    waiting.append(parent)
        return {term for term in found - _ROOTS if self.names[term] not in _ASPECTS}


def read_ontology(source: Source, notes: Notes) -> Ontology:
    content = read_source(source)
    # The parser wants exactly one blank line between stanzas, and nothing else to be blank.
    lines = (line.strip() for line in read_lines(content, notes))
    kept = (line for line in lines if line and not line.startswith(_UNREAD))
    text = "\n".join(f"\n{line}" if line.startswith("[") else line for line in kept)
    fix = "`ontology` must be an OBO file such as go-basic.obo."
    try:
        _, terms, _, header = get_sections(io.StringIO(f"remark: read by coexscale\n{text}\n"))
    except ValueError as error:
        raise InputError(f"{content.name}: {' '.join(str(error).split())[:200]}. {fix}") from None
    ontology = Ontology()
    default_namespace = "".join(header.get("default-namespace", ""))
    for term in (term for term in terms if "id" in term):
        name = term["id"]
        aspect = _ASPECTS.get(term.get("namespace", default_namespace))
        ontology.successors |= dict.fromkeys(term.get("alt_id", []), name)
        if term.get("is_obsolete", "").lower() == "true":
            if len(replacements := term.get("replaced_by", [])) == 1:
                ontology.successors[name] = replacements[0]
        elif aspect:
            ontology.names[name] = term.get("name", name)
            ontology.aspects[name] = aspect
            links = (link.split() for link in term.get("relationship", []))
            wholes = [link[1] for link in links if len(link) > 1 and link[0] == "part_of"]
            ontology.parents[name] = term.get("is_a", []) + wholes
    if not ontology.names:
        raise InputError(f"{content.name} has no terms in a namespace of the Gene Ontology. {fix}")
    for name, parents in ontology.parents.items():
        ontology.parents[name] = list(filter(None, map(ontology.current, parents)))
    return ontology
