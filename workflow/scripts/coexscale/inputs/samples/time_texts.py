"""Turning the cells of a column, or the times in labels, into times for the sample sheet."""

import re
from collections import defaultdict
from collections.abc import Sequence

from coexscale.inputs.formats.times import common_unit, is_time, parse_time
from coexscale.inputs.formats.vocabulary import loose_time_unit
from coexscale.inputs.samples.labels import Reading, read_labels


def time_texts(
    heading: str,
    cells: Sequence[str],
    readings: Sequence[Reading],
    units: Sequence[str] = (),
) -> list[str]:
    """Return each cell's time, or "". The unit may come from the heading, or from `units`."""
    unit = loose_time_unit(heading)
    times = []
    for index, (cell, reading) in enumerate(zip(cells, readings, strict=True)):
        is_clock = unit is not None and ":" in cell  # 1:30 is not 1
        time = cell if is_clock or (unit is not None and is_time(cell)) else reading.time
        time = re.sub(r"(?i)^(time|tp|zt|ct|t)[\s=_]*(?=[-+\d])", "", time)
        added = unit or (units[index] if units and unit is not None else "")
        time = f"{time} {added}" if added and is_time(f"{time} {added}") else time
        times.append(re.sub(r"\bminutes?\b", "min", time) if is_time(time) else "")
    try:
        common_unit([parse_time(time) for time in times if time])
    except ValueError:  # a bare 30 among hours could be minutes
        return [
            t if t and (parse_time(t).has_unit or not parse_time(t).value) else "" for t in times
        ]
    return times


def stated_times(heading: str, cells: Sequence[str]) -> list[str]:
    """Return the times in cells that the user has said are times."""
    is_plain = all(map(is_time, filter(None, cells)))
    return time_texts(
        heading, cells, [Reading(c, "") for c in cells] if is_plain else _as_stated(cells)
    )


def padded_times(spellings: Sequence[str]) -> list[bool]:
    """Flag times that may have lost a decimal point: `05h` beside `1h`, but not beside `01h`."""
    numbers = list(map(_number_in, spellings))
    has_short = any(re.fullmatch(r"[1-9]", number) for number in numbers)
    return [has_short and bool(re.fullmatch(r"0[1-9]\d*", number)) for number in numbers]


def merged_spellings(spellings: Sequence[str], times: Sequence[str]) -> list[list[str]]:
    """Return the spellings of each time after 0 that is written two ways, as 24h and 1d."""
    by_time: dict[float | None, dict[str, str]] = defaultdict(dict)
    for value, text in zip(time_values(times), spellings, strict=True):
        by_time[value][_number_in(text).removesuffix(".0")] = text
    return [list(texts.values()) for value, texts in by_time.items() if value and len(texts) > 1]


def _number_in(text: str) -> str:
    return next(iter(re.findall(r"\d[\d.]*", text)), "")


def time_values(times: Sequence[str]) -> list[float | None]:
    return [parse_time(time).value if time else None for time in times]


def _as_stated(cells: Sequence[str]) -> list[Reading]:
    """Read stages such as E12.5 and E14.5 as times, unless they mix scales like E16.5 and P3."""
    readings = read_labels(cells)
    if any(reading.time for reading in readings):
        return readings
    numbered = [re.fullmatch(r"(\D*)(\d+(?:\.\d+)?)(\D*)", cell) for cell in cells]
    is_one_clock = len({match and (match[1], match[3]) for match in numbered}) == 1
    pairs = zip(numbered, cells, strict=True)
    return [Reading(match[2] if match and is_one_clock else cell, "") for match, cell in pairs]
