"""A user's own table of samples, such as DESeq2's colData."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from coexscale.inputs.formats.delimited import Row
from coexscale.inputs.formats.grid import Grid
from coexscale.inputs.formats.times import time_heading_unit
from coexscale.inputs.samples.labels import Reading, conditions_in

_MOST_SAMPLES = 10_000
_NOT_CONDITIONS = ("rep", "batch", "lane", "run", "sample", "subject", "donor", "patient", "id")


@dataclass(frozen=True)
class Design:
    name: str
    headings: list[str]
    rows: list[Row]
    time_column: int

    def readings(self, labels: Sequence[str]) -> list[Reading] | None:
        """Each label's time and condition, if one of the columns lists most of the labels."""
        key = max(
            range(len(self.headings)),
            key=lambda column: len({row.cell(column) for row in self.rows} & set(labels)),
        )
        by_label = {row.cell(key): row for row in self.rows if row.cell(key) in labels}
        if len(by_label) <= min(len(labels), len(self.rows)) / 2:
            return None
        unit = time_heading_unit(self.headings[self.time_column])
        readings = {}
        for label, row in by_label.items():
            time = row.cell(self.time_column)
            readings[label] = Reading(f"{time} {unit}".strip() if time[-1:].isdigit() else time, "")
        # A column describes conditions if it varies, and still leaves whole time courses.
        for column, heading in enumerate(self.headings):
            if column in (key, self.time_column) or heading.lower().startswith(_NOT_CONDITIONS):
                continue
            split = {
                label: Reading(time, f"{rest}_{by_label[label].cell(column)}".strip("_"))
                for label, (time, rest) in readings.items()
            }
            refines = len({r.rest for r in split.values()}) > len(
                {r.rest for r in readings.values()}
            )
            if refines and conditions_in(list(split.values())):
                readings = split
        return [readings.get(label, Reading("", "")) for label in labels]


def as_design(grid: Grid) -> Design | None:
    """The grid as a table of samples, if it has a heading for time."""
    rows = [row for row in islice(grid.rows(), _MOST_SAMPLES) if not row.is_comment]
    headings = rows.pop(0).cells if rows else []
    if rows and len(rows[0].cells) == len(headings) + 1:
        headings = ["", *headings]  # R's row names
    timed = [i for i, heading in enumerate(headings) if time_heading_unit(heading) is not None]
    return Design(grid.name, headings, rows, timed[0]) if timed else None
