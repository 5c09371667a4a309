"""Each sample's time: from a flag, a column, or the words of a label. Nothing is invented."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from coexscale.inputs.drafting.account import Account
from coexscale.inputs.drafting.factors import FILES, DraftSample, Factor, given
from coexscale.inputs.drafting.label_words import with_distinct_names, without_times, word_factors
from coexscale.inputs.formats.headings import letters
from coexscale.inputs.formats.times import Time, common_unit, parse_time, time_heading_unit
from coexscale.inputs.formats.vocabulary import loose_time_unit
from coexscale.inputs.messages import counted, some
from coexscale.inputs.samples.labels import Reading, look_like_ids, look_like_times, read_labels
from coexscale.inputs.samples.sheet import FEWEST_TIMES

_LONGEST_COUNT = 8
_FORMS = "COLUMN, or a time for each sample (0h,0h,2h,...), or for each word (early=0h,late=2h,...)"


@dataclass(frozen=True)
class Candidate:
    """`trust` is 3 for a column headed as time, and 0 for numbers that are probably no times."""

    factor: Factor
    times: list[str]
    trust: int
    is_bare: bool = False

    @property
    def values(self) -> list[float | None]:
        return [parse_time(time).value if time else None for time in self.times]


def find_times(
    samples: Sequence[DraftSample], factors: Sequence[Factor], answer: str, account: Account
) -> tuple[list[str], list[Factor]]:
    """The times, "" where unknown, and the other factors, with labels split into their words."""
    units = next(
        (f.values for f in factors if letters(f.name) in ("unit", "timeunit", "units")), []
    )
    readings = {id(factor): _read(factor, samples) for factor in factors}
    candidates = [c for f in factors if (c := _candidate(f, readings[id(f)], units))]
    if answer:
        factor = given(answer, "time", samples, factors)
        chosen: Candidate | None = _answered(factor, _read(factor, samples), candidates)
    else:
        chosen = _choose(candidates, account)
    times = chosen.times if chosen else [""] * len(samples)
    if chosen:
        _report(chosen, candidates, {f.origin for f in factors if not f.is_label}, account)
    if blank := [sample.name for sample, time in zip(samples, times, strict=True) if not time]:
        distinct = {tuple(c.times): c for c in reversed(candidates)} if not chosen else {}
        doubted = [*distinct.values()][::-1][:3]
        account.ask(
            f"What are the times of {counted(len(blank), 'sample')} ({some(blank, 3)})?"
            + "".join(f" {_doubt(candidate)}" for candidate in doubted)
            + ("" if candidates else f" A course needs {FEWEST_TIMES} distinct times."),
            time=_FORMS,
        )
    others = []
    for factor in factors:
        own = readings[id(factor)]
        tells = any(c.factor is factor and (c.trust or c is chosen) for c in candidates)
        if factor.is_label or (tells and any(reading.rest for reading in own)):
            others += word_factors(factor, own if tells else without_times(own, times))
        elif not chosen or factor is not chosen.factor:
            others.append(factor)
    return times, with_distinct_names(others)


def _read(factor: Factor, samples: Sequence[DraftSample]) -> list[Reading]:
    """All values together, and then table by table, since each may have its own style."""
    readings = read_labels(factor.values)
    for table in {id(sample.source) for sample in samples} if factor.origin != FILES else ():
        places = [index for index, sample in enumerate(samples) if id(sample.source) == table]
        if FEWEST_TIMES <= len(places) < len(samples) and not any(readings[i].time for i in places):
            own = read_labels([factor.values[place] for place in places])
            for place, reading in zip(places, own, strict=True):
                readings[place] = reading
    return readings


def _candidate(factor: Factor, readings: list[Reading], units: Sequence[str]) -> Candidate | None:
    unit = loose_time_unit(factor.name)
    times = _as_times(factor, readings, units)
    parsed = [parse_time(time) for time in times if time]
    numbers = sorted({time.value for time in parsed})
    if len(numbers) < FEWEST_TIMES:
        return None
    has_unit = any(time.has_unit for time in parsed)
    bare = [float(re.sub(r"[^\d.]", "", r.time) or 0) for r in readings if r.time and r.is_bare]
    if not has_unit and look_like_ids(numbers):
        trust = 0
    elif time_heading_unit(factor.name) is not None:
        trust = 3
    elif unit is not None:
        trust = 2 if has_unit or look_like_times(numbers) else 0
    elif factor.role in ("replicate", "covariate"):
        return None
    elif len(bare) == len(parsed):
        is_index = len(bare) > _LONGEST_COUNT and sorted(bare) == list(range(len(bare)))
        trust = int(look_like_times(bare) and not is_index and (factor.is_label or has_unit))
    else:  # T1, T2 and T3 only count the times
        trust = int(has_unit or numbers != list(range(1, len(numbers) + 1)))
    return Candidate(factor, times, trust, trust == 1 and len(bare) == len(parsed))


def _as_times(factor: Factor, readings: Sequence[Reading], units: Sequence[str] = ()) -> list[str]:
    unit = loose_time_unit(factor.name)
    times = []
    for index, (value, reading) in enumerate(zip(factor.values, readings, strict=True)):
        is_whole = unit is not None and _parsed(value) and not re.match("(?i)[zc]t", value)
        is_clock = unit is not None and ":" in value  # 1:30 is not 1
        time = value if is_whole or is_clock else reading.time
        own = unit or (units[index] if units and unit is not None else "")
        time = f"{time} {own}" if own and _parsed(f"{time} {own}") else time
        times.append(re.sub(r"\bminutes?\b", "min", time) if _parsed(time) else "")
    try:
        common_unit([parse_time(time) for time in times if time])
    except ValueError:  # a bare 30 among hours could be minutes
        times = [
            t if t and (parse_time(t).has_unit or not parse_time(t).value) else "" for t in times
        ]
    return times


def _parsed(text: str) -> Time | None:
    try:
        return parse_time(text)
    except ValueError:
        return None


def _answered(factor: Factor, readings: list[Reading], others: Sequence[Candidate]) -> Candidate:
    """Values for some words only fill in what the files do not tell."""
    known = max(others, key=lambda candidate: candidate.trust, default=None)
    if factor.origin == "--time" and known and known.trust:
        values = [own or time for own, time in zip(factor.values, known.times, strict=True)]
        factor = replace(factor, values=values)
    times = _as_times(factor, readings)
    # E12.5 and E14.5 are times once the user says so. E16.5 and P3 are not on one clock.
    numbered = [re.fullmatch(r"(\D*)(\d+(?:\.\d+)?)(\D*)", value) for value in factor.values]
    if not any(times) and len({match and (match[1], match[3]) for match in numbered}) == 1:
        times = [match[2] if match else "" for match in numbered]
    return Candidate(factor, times, 3)


def _choose(candidates: Sequence[Candidate], account: Account) -> Candidate | None:
    best = max((candidate.trust for candidate in candidates), default=0)
    rivals = [candidate for candidate in candidates if best and candidate.trust == best]
    rivals.sort(key=lambda c: (c.times.count(""), letters(c.factor.name) != "time"))
    if not rivals or (best > 1 and any(_disagree(rivals[0], other) for other in rivals)):
        return None
    return rivals[0]


def _disagree(a: Candidate, b: Candidate) -> bool:
    """Whether they group the samples differently. The unit does not matter."""
    pairs = {pair for pair in zip(a.values, b.values, strict=True) if None not in pair}
    return any(len({pair[side] for pair in pairs}) < len(pairs) for side in (0, 1))


def _report(
    chosen: Candidate, others: Sequence[Candidate], tables: set[str], account: Account
) -> None:
    factor = chosen.factor
    is_plain = factor.name in ("heading", "file", "time")
    account.say(f"times: from {factor.origin if is_plain else factor}")
    times = sorted({parse_time(time) for time in chosen.times if time})
    if times and not times[-1].has_unit and factor.origin != "--time":
        if times[0].value in (0, 1) and times[-1].value - times[0].value == len(times) - 1:
            account.say("  They may only number the time points. If so, give the real ones: --time")
        elif chosen.is_bare:
            account.say("  They have no unit. If they are doses or ids, give the times: --time")
    if factor.is_label:
        for table in sorted(tables - {other.factor.origin for other in others}):
            account.say(f"  {table} has no column of times")
    for other in others:
        if other.trust and other.factor.is_label and _disagree(chosen, other):
            account.notes.warn(
                f"The times in {other.factor.origin} do not agree with those in {factor.origin}, "
                "which are used. Check for swapped samples."
            )


def _doubt(candidate: Candidate) -> str:
    factor = candidate.factor
    numbers = some(dict.fromkeys(filter(None, candidate.times)), 4, "")
    maybe = "may be them" if candidate.trust else "may be ids, doses or a count"
    return f"The numbers of `{factor.name}` ({numbers}) {maybe}."
