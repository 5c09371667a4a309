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
