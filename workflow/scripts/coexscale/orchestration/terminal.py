"""The two looks of a run's progress: a line for each finished phase, or bars that move."""

import os
import re
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TextIO

from coexscale.inputs.messages import counted
from coexscale.orchestration.phases import Phase

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Lines:
    """Prints a line for each finished phase, for a pipe or a file."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._start = stream, time.monotonic()
        self._unreported: list[Phase] = []

    def say(self, text: str, style: str = "") -> None:
        """Print text without its control characters. A closed pipe does not stop the run."""
        with suppress(OSError):
            self._write(_CONTROLS.sub("?", text), style)

    def begin(self, phases: Sequence[Phase]) -> None:
        self._unreported = list(phases)
        self.say(f"Running {counted(sum(phase.total for phase in phases), 'step')}.")

    def update(self, phase: Phase) -> None:
        """Report finished phases in their order, although they overlap."""
        while self._unreported and self._unreported[0].is_done:
            minutes, seconds = divmod(int(time.monotonic() - self._start), 60)
            self.say(f"{minutes:3}:{seconds:02}  {self._unreported.pop(0).title}: done")

    def end(self) -> None:
        pass

    def _write(self, text: str, style: str) -> None:
        print(text, file=self._stream, flush=True)


class Bars(Lines):
    """Draws a bar for each phase, for a terminal. Messages stay above the bars."""

    def __init__(self, stream: TextIO, has_colour: bool) -> None:
        from rich import progress  # a run without a terminal is spared the import
        from rich.console import Console

        super().__init__(stream)
        self._console = Console(file=stream, color_system="auto" if has_colour else None)
        self._progress = progress.Progress(
            progress.TextColumn("{task.description}"),
            progress.BarColumn(20),
            progress.MofNCompleteColumn(),
            progress.TimeElapsedColumn(),
            console=self._console,
            refresh_per_second=2,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._tasks: dict[str, Any] = {}

    def begin(self, phases: Sequence[Phase]) -> None:
        for phase in phases:
            title = f"[dim]{phase.title}"
            self._tasks[phase.title] = self._progress.add_task(title, False, phase.total)
        self._progress.start()
        self._console.show_cursor()  # a killed run could not bring it back

    def update(self, phase: Phase) -> None:
        task, style = self._tasks[phase.title], "[bold]" if phase.count("running") else ""
        self._progress.start_task(task)
        self._progress.update(task, completed=phase.count("done"), description=style + phase.title)

    def end(self) -> None:
        with suppress(OSError):
            self._progress.stop()

    def _write(self, text: str, style: str) -> None:
        self._console.print(
            text, style=style, markup=False, emoji=False, highlight=False, soft_wrap=True
        )


def display_on(stream: TextIO, has_colour: bool = True) -> Lines:
    is_terminal = stream.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")
    return Bars(stream, has_colour) if is_terminal else Lines(stream)
