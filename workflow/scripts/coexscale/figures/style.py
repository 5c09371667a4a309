"""One look for every figure, and files that are the same byte for byte on every run."""

import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from coexscale.files import PathLike

WIDTH = 7.2  # inches: two journal columns
GREY = "#5B6475"
FAINT = "#C9CED7"

_STYLE: dict[str, Any] = {
    "text.parse_math": False,  # a `$` in a user's name is text
    "font.size": 7,
    "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
    "figure.titlesize": 9,
    "figure.titleweight": "bold",
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # automatic placement would measure every tick label
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.1,
    "legend.frameon": False,
    "savefig.dpi": 300,
    "svg.fonttype": "none",
    "svg.hashsalt": "coexscale",
    "pdf.fonttype": 42,
}


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def write_svg(draw: Callable[..., Figure], arguments: Sequence[Any], path: PathLike) -> None:
    with styled():
        draw(*arguments).savefig(path, metadata={"Date": None})


def write_pdf(
    draw: Callable[..., Iterable[Figure]], arguments: Sequence[Any], path: PathLike
) -> None:
    undated = {"CreationDate": None}
    with styled(), PdfPages(path, metadata=undated) as pages:
        for figure in draw(*arguments):
            pages.savefig(figure)


def statement(title: str, text: str) -> Figure:
    """A figure of text alone, which replaces one that has nothing to show."""
    figure = Figure((WIDTH, 1.2))
    figure.suptitle(shortened(title, 70), y=0.85)
    figure.text(0.5, 0.4, textwrap.fill(text, 110), ha="center", va="center")
    return figure


def shortened(name: str, most: int = 24) -> str:
    return name if len(name) <= most else name[: most - 1] + "…"


class _LogTicks(LogLocator):
    """Powers of ten, and 2 and 5 times them where those are too few."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        self.set_params(subs=(1,) if vmax > 100 * vmin else (1, 2, 5))
        return super().tick_values(vmin, vmax)


def plain_log(axes: Axes, *sides: str) -> None:
    """Log axes labelled without mathtext, which is switched off."""
    for side in sides:
        axes.set(**{f"{side}scale": "log"})
        axis: Axis = getattr(axes, f"{side}axis")
        axis.set_major_locator(_LogTicks(numticks=6))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter("{x:g}")


def joined(lines: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Rows of points x + iy as the x and y of one broken line, which is quick to draw."""
    points = np.column_stack([lines, np.full(len(lines), complex(np.nan, np.nan))]).ravel()
    return points.real, points.imag


def letter(panels: Iterable[Axes], titles: Iterable[str]) -> None:
    for place, (axes, title) in enumerate(zip(panels, titles, strict=True)):
        axes.set_title(f"({chr(ord('A') + place)}) {title}", fontweight="bold")
