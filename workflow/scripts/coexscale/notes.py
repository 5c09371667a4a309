"""What was assumed, changed or doubtful in a study, as codes with facts. `text/` has the words."""

from typing import Any, NamedTuple


class Note(NamedTuple):
    """`facts` holds only what JSON can: numbers, text, and lists and dicts of those."""

    level: str
    code: str
    facts: dict[str, Any]
    condition: str = ""


class Notes(list[Note]):
    def info(self, code: str, condition: str = "", **facts: Any) -> None:
        self.append(Note("info", code, facts, condition))

    def warn(self, code: str, condition: str = "", **facts: Any) -> None:
        self.append(Note("warning", code, facts, condition))

    def with_code(self, *codes: str) -> list[Note]:
        return [note for note in self if note.code in codes]

    def facts(self, code: str) -> dict[str, Any]:
        """The facts of a note that a run has once at most, or none if it lacks the note."""
        return next((note.facts for note in self if note.code == code), {})
