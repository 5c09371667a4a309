"""What the user has told `init`, and what `init` has to say or ask."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from coexscale.inputs.messages import Notes


@dataclass(frozen=True)
class Answers:
    """One field for each flag."""

    values: str = ""
    id: str = ""
    time: str = ""
    condition: tuple[str, ...] = ()
    covariate: tuple[str, ...] = ()
    transcripts: Path | None = None


class Question(NamedTuple):
    """`flags` has each flag that can answer it, with the form of its value."""

    text: str
    flags: dict[str, str]


@dataclass
class Account:
    said: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: Notes = field(default_factory=Notes)

    def say(self, line: str) -> None:
        if line not in self.said:
            self.said.append(line)

    def ask(self, text: str, **flags: str) -> None:
        self.questions.append(Question(text, flags))
