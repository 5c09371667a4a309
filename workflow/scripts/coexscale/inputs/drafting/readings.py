"""Where a table tells its samples' times and conditions: in headings, rows or other tables."""

from collections.abc import Iterator, Sequence

from coexscale.inputs.drafting.design import Design
from coexscale.inputs.drafting.geo import sample_labels
from coexscale.inputs.formats.layout import Layout
from coexscale.inputs.formats.numbers import is_number
from coexscale.inputs.formats.times import time_heading_unit
from coexscale.inputs.samples.labels import Reading, conditions_in, read_labels
from coexscale.inputs.samples.sheet import FEWEST_TIMES


def filled_columns(layout: Layout) -> list[int]:
    columns = layout.sample_columns(layout.id_column())
    return [c for c in columns if any(is_number(row.cell(c)) for row in layout.body())]


def best_readings(
    layout: Layout, designs: Sequence[Design]
) -> tuple[list[Reading], str, list[str]]:
    """Each sample's time and condition, where they come from, and the samples in words."""
    columns = filled_columns(layout)
    labels = [layout.header.cell(column) for column in columns]
    from_geo = sample_labels(layout.grid.geo_preamble, labels)
    descriptions = from_geo[0] if from_geo else labels

    def candidates() -> Iterator[tuple[list[Reading], str]]:
        for design in designs:
            yield design.readings(labels) or [], design.name
        by_heading = read_labels(labels)
        for row in (*layout.subheaders, layout.header):
            unit = time_heading_unit(row.cell(layout.id_column()))
            if unit is not None:
                cells = (f"{row.cell(column)} {unit}".strip() for column in columns)
                times = (reading.time for reading in read_labels(list(cells)))
                pairs = zip(times, _named_conditions(layout, columns) or by_heading, strict=True)
                yield [Reading(time, r.rest) for time, r in pairs], "the times beside the header"
        for words in from_geo:
            yield read_labels(words), "GEO's description of the samples"
        yield by_heading, "the headings"

    for readings, origin in candidates() if columns else ():
        if len({reading.time for reading in readings} - {""}) >= FEWEST_TIMES:
            return readings, origin, descriptions
    return [Reading("", "") for _ in labels], "", descriptions


def _named_conditions(layout: Layout, columns: Sequence[int]) -> list[Reading]:
    for row in layout.subheaders:
        if row.cell(layout.id_column()).lower() in ("condition", "group", "treatment"):
            return [Reading("", row.cell(column)) for column in columns]
    return []


def assign_conditions(readings: Sequence[Reading]) -> list[list[str]] | None:
    """Each sample's conditions. A control taken only at time 0 starts every one of them."""
    if names := conditions_in(readings):
        return [[name] for name in names]
    at_zero = [reading for reading in readings if reading.time.partition(" ")[0] == "0"]
    courses = sorted({r.rest for r in readings if r.time and r not in at_zero})
    assigned = [courses if r in at_zero and r.rest not in courses else [r.rest] for r in readings]
    shared = [Reading(r.time, n) for r, own in zip(readings, assigned, strict=True) for n in own]
    return assigned if conditions_in(shared) else None
