"""The page of every figure. Places are in inches from its top left corner, and text is measured."""

import io
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from coexscale.figures.style import WIDTH, styled
from coexscale.files import PathLike

SMALL, NORMAL = 5.5, 6.0  # points
LINE = 0.1  # inches from one line of text to the next
MARGIN = 0.08
INK = "#1B1F27"
UNDATED: dict[str, Any] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}

_ROOM_FOR_HINTING = 1.03
_WORD = re.compile(r"[\d.]+ (?:s|min|h|d)\b\S*|\S+")  # a time keeps its unit


class Box(NamedTuple):
    left: float
    width: float
    top: float = 0
    height: float = 0

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def at(self, top: float, height: float) -> "Box":
        return Box(self.left, self.width, top, height)


class Page(Figure):
    """A matplotlib figure whose text stays editable in every format that it is saved in."""

    def __init__(self, height: float, title: str = "", **options: Any) -> None:
        super().__init__(figsize=(WIDTH, height), dpi=150, **options)
        self.paper = self.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(height, 0), label="text")
        self.paper.set_axis_off()
        if title:
            self.suptitle(truncated(title, 6, 9))

    def panel(self, box: Box, label: str) -> Axes:
        height = self.get_figheight()
        place = (box.left / WIDTH, 1 - box.bottom / height, box.width / WIDTH, box.height / height)
        axes = self.add_axes(place, facecolor="none", label=label)
        axes.tick_params(labelsize=SMALL, length=1.5, width=0.4, pad=1)
        return axes

    def say(self, x: float, y: float, *lines: str, size: float = NORMAL, **look: Any) -> None:
        """Write lines of text, with the middle of the first at the height `y`."""
        look = {"color": INK, "va": "center_baseline", "rotation_mode": "anchor"} | look
        for place, line in enumerate(lines):
            self.paper.text(x, y + place * LINE * max(size / NORMAL, 1), line, size=size, **look)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with styled():
            super().savefig(*arguments, **options)

    def write(self, path: PathLike) -> None:
        """Save in the format of the path's suffix, and the same byte for byte on every run."""
        self.savefig(path, metadata=UNDATED.get(Path(path).suffix.lower()))

    def _repr_png_(self) -> bytes:
        self.savefig(file := io.BytesIO(), format="png", dpi=self.dpi)
        return file.getvalue()


@styled()
def statement(title: str, texts: Iterable[str]) -> Page:
    """A page of text alone, which replaces a figure that has nothing to show."""
    lines = [line for text in texts for line in wrapped(text, WIDTH - 2 * MARGIN, size=8)]
    page = Page(0.55 + 0.14 * len(lines))
    page.say(MARGIN, 0.2, truncated(title, 6, 10), size=10, weight="bold")
    page.say(MARGIN, 0.47, *lines, size=8)
    return page


def width_of(text: str, size: float = NORMAL) -> float:
    return sum(map(_advance, text)) * size / 72 * _ROOM_FOR_HINTING


def truncated(text: str, width: float, size: float = NORMAL) -> str:
    """The text, shortened with an ellipsis if it is wider than `width`."""
    if width_of(text, size) <= width:
        return text
    ends = np.cumsum([width_of(letter, size) for letter in text]) + width_of("…", size)
    return text[: np.count_nonzero(ends <= width)].rstrip() + "…"


def filled(words: Iterable[str], width: float, size: float = NORMAL) -> list[str]:
    lines: list[str] = []
    for word in words:
        if lines and width_of(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(truncated(word, width, size))
    return lines


def wrapped(text: str, width: float, most: int | None = None, size: float = NORMAL) -> list[str]:
    """The text in up to `most` lines. A name like HALLMARK_E2F_TARGETS may break at underscores."""
    words = [
        part
        for word in _WORD.findall(text)
        for part in (word.replace("_", " ").split() if width_of(word, size) > width else [word])
    ]
    lines = filled(words, width, size)
    if most and len(lines) > most:
        return [*lines[: most - 1], truncated(" ".join(lines[most - 1 :]), width, size)]
    return lines


@cache
def _advance(letter: str) -> float:
    """A letter's width in ems. It is measured between two bars, as a space alone has no extent."""
    font = FontProperties(size=100)
    with_it, without = (
        text_to_path.get_text_width_height_descent(text, font, False)[0]
        for text in (f"|{letter}|", "||")
    )
    return (with_it - without) / 100
