"""Notes and doubts about a study, as codes with facts. `pipeline/wording.py` has the words."""

from typing import Any, NamedTuple


class Finding(NamedTuple):
    code: str
    facts: dict[str, Any]
    condition: str = ""


class Findings(list[Finding]):
    def add(self, code: str, condition: str = "", **facts: Any) -> None:
        self.append(Finding(code, facts, condition))


class DesignError(ValueError):
    """The study cannot be fitted as it is described."""

    def __init__(self, code: str, **facts: Any) -> None:
        super().__init__(code, facts)
        self.finding = Finding(code, facts)
