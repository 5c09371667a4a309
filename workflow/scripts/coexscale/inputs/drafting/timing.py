"""Each sample's time: from a flag, a column, or a part of its name. Nothing is invented."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from coexscale.genes.linear_model import Design
from coexscale.genes.scatter import Scatter
from coexscale.inputs.drafting.account import Account, Option
from coexscale.inputs.drafting.factors import FILES, DraftSample, Factor, given, word_factors
from coexscale.inputs.formats.headings import letters
from coexscale.inputs.formats.times import parse_time, time_heading_unit
from coexscale.inputs.formats.vocabulary import loose_time_unit
from coexscale.inputs.messages import counted, some
from coexscale.inputs.samples.labels import Reading, look_like_ids, look_like_times, readings_of
from coexscale.inputs.samples.name_pattern import NamePattern, patterns_for
from coexscale.inputs.samples.sheet import FEWEST_TIMES
from coexscale.inputs.samples.time_texts import time_texts, time_values
from coexscale.inputs.samples.words import are_counted, is_numbering

DOUBTED, BARE, MARKED, HEADED = range(4)  # how far the wording says that numbers are times


@dataclass(frozen=True)
class Candidate:
    factor: Factor
    readings: list[Reading]
    times: list[str]
    trust: int

    @property
    def values(self) -> list[float | None]:
        return time_values(self.times)

    def __str__(self) -> str:
        return some(dict.fromkeys(filter(None, self.times)), 4, "")


def find_times(
    samples: Sequence[DraftSample], factors: Sequence[Factor], logs: np.ndarray, account: Account
) -> tuple[list[str], list[Factor]]:
    """The times, "" where unknown, and the other factors, with labels split into their words."""
    candidates = [c for factor in factors for c in _candidates(factor, factors, samples)]
    candidates.sort(key=lambda c: (-c.trust, c.times.count(""), letters(c.factor.name) != "time"))
    is_patterned = any(f.name == "time" and f.origin == "--pattern" for f in factors)
    answer = account.answers.time or "time" * is_patterned
    chosen = _answered(answer, samples, factors, candidates) if answer else _sole(candidates, logs)
    times = chosen.times if chosen else [""] * len(samples)
    if chosen:
        times = times if answer else _where_spelled_clearly(chosen, account)
        _report(chosen, candidates, account)
    # A time that a label repeats, but for a few swaps, leaves it. Any other number stays in.
    if chosen:
        telling_ones = [c for c in (chosen, *candidates) if _agreement(c, chosen) > 0.7]
    else:
        telling_ones = [candidate for candidate in candidates if candidate.trust > BARE]
    others = []
    for factor in factors:
        telling = next((c for c in telling_ones if c.factor is factor), None)
        if factor.is_label or (telling and any(reading.rest for reading in telling.readings)):
            others += word_factors(factor, telling.readings if telling else None, times)
        elif not chosen or factor is not chosen.factor:
            others.append(factor)
    if not all(chosen.times if chosen else times):
        _ask(samples, times, [] if chosen else candidates, others, account)
    return times, others


def _candidates(
    factor: Factor, factors: Sequence[Factor], samples: Sequence[DraftSample]
) -> Iterator[Candidate]:
    units = next((f.values for f in factors if re.fullmatch("(time)?units?", letters(f.name))), [])
    tables = [id(sample.source) for sample in samples] if factor.origin != FILES else []
    for readings in readings_of(factor.values, tables):
        times = time_texts(factor.name, factor.values, readings, units)
        numbers = sorted({value for value in time_values(times) if value is not None})
        if len(numbers) < FEWEST_TIMES:
            continue
        has_unit = any(parse_time(time).has_unit for time in times if time)
        bare = [float(re.sub(r"[^\d.]", "", r.time) or 0) for r in readings if r.time and r.is_bare]
        if (not has_unit and look_like_ids(numbers)) or any(r.is_doubtful for r in readings):
            trust = DOUBTED
        elif time_heading_unit(factor.name) is not None:
            trust = HEADED
        elif loose_time_unit(factor.name) is not None:
            trust = MARKED * (has_unit or look_like_times(numbers))
        elif factor.role in ("replicate", "covariate"):
            continue
        elif len(bare) == len(times) - times.count(""):
            # A table of samples that has these very numbers says what they are.
            is_taken = any(not f.is_label and f.numbers == bare for f in factors if f is not factor)
            is_index = len(bare) > 8 and sorted(bare) == list(range(len(bare)))
            is_free = (factor.is_label or has_unit) and not (is_taken or is_index)
            trust = BARE * (is_free and look_like_times(bare))
        else:  # T1, T2 and T3 only count the times
            trust = MARKED * (has_unit or numbers != list(range(1, len(numbers) + 1)))
        if trust or factor.is_label or not any(reading.rest for reading in readings):
            yield Candidate(factor, readings, times, trust)


def _sole(candidates: Sequence[Candidate], logs: np.ndarray) -> Candidate | None:
    """The most trusted, unless another one that the data do not rule out groups otherwise."""
    if not candidates or not (trust := candidates[0].trust):
        return None
    rivals = [candidate for candidate in candidates if candidate.trust == trust]
    if trust == BARE:  # replicates lie nearer to each other than to other times
        best = max(rivals, key=lambda c: _effect(logs, c, [0] * len(c.times)))
        is_clear = _effect(logs, best, [0] * len(best.times)) > 2
        rivals = [
            c
            for c in rivals
            if c is best
            or not (is_clear and are_counted(c.times) and _effect(logs, c, best.values) < 1.5)
        ]
    return None if any(_agreement(rivals[0], other) < 1 for other in rivals) else rivals[0]


def _effect(logs: np.ndarray, candidate: Candidate, within: Sequence[object]) -> float:
    cells = np.unique(np.array(within, str), return_inverse=True)[1]
    return Scatter(logs, Design.of_cells(cells)).explained_by(candidate.values).ratio


def _agreement(a: Candidate, b: Candidate) -> float:
    """The share of samples that the two group alike. The unit does not matter."""
    pairs = Counter(pair for pair in zip(a.values, b.values, strict=True) if None not in pair)
    rising = sorted(pairs, key=pairs.__getitem__)
    kept = min(sum({pair[side]: pairs[pair] for pair in rising}.values()) for side in (0, 1))
    return kept / pairs.total() if pairs else 1


def _answered(
    answer: str, samples: Sequence[DraftSample], factors: Sequence[Factor], known: list[Candidate]
) -> Candidate:
    """Values for some words only fill in what the files do not tell."""
    factor = given(answer, "time", samples, factors)
    if named := [c for c in known if c.factor is factor and (c.trust or factor.is_label)]:
        return replace(named[0], trust=HEADED)
    if factor.origin == "--time" and known and known[0].trust:
        values = [text or time for text, time in zip(factor.values, known[0].times, strict=True)]
        factor = replace(factor, values=values)
    readings = [Reading(value, "") for value in factor.values]
    times = time_texts(factor.name, factor.values, readings, is_stated=True)
    return Candidate(factor, readings, times, HEADED)


def _where_spelled_clearly(chosen: Candidate, account: Account) -> list[str]:
    """Two spellings never become one time in silence, and `05h` beside `1h` may be 0.5 h."""
    spelled = [r.spelling or value for r, value in zip(chosen.readings, chosen.times, strict=True)]
    numbers = [re.search(r"\d[\d.]*|$", text)[0] for text in spelled]  # type: ignore[index]
    padded = [bool(re.fullmatch(r"0[1-9]\d*", number)) for number in numbers]
    if any(padded) and any(re.fullmatch(r"[1-9]", number) for number in numbers):
        rows = zip(chosen.times, padded, strict=True)
        halved = [re.sub(r"^0?", "0.", time) if is_padded else time for time, is_padded in rows]
        account.ask(
            f"Does `{spelled[padded.index(True)]}` lack a decimal point? Other times have no 0.",
            Option("if it does", "time", ",".join(halved).replace(" ", "")),
            Option("if it does not", "time", ",".join(chosen.times).replace(" ", "")),
        )
        return ["" if is_padded else t for t, is_padded in zip(chosen.times, padded, strict=True)]
    spellings: dict[float | None, dict[str, str]] = defaultdict(dict)
    for value, number, text in zip(chosen.values, numbers, spelled, strict=True):
        spellings[value][number.removesuffix(".0")] = text
    for value, texts in spellings.items():
        if value and len(texts) > 1:
            account.notes.warn(
                f"{some(texts.values())} are taken for one time. If not, add --time."
            )
    return chosen.times


def _report(chosen: Candidate, others: Sequence[Candidate], account: Account) -> None:
    factor = chosen.factor
    account.say(
        f"times: from {factor.origin if factor.name in ('heading', 'file', 'time') else factor}"
    )
    if factor.is_label and not any(parse_time(time).has_unit for time in chosen.times if time):
        account.say("  They have no unit. If they are doses, ids or only a count, add --time")
    if all(re.fullmatch(r"[\d.]+ ?m|0|", time) for time in chosen.times) and any(chosen.times):
        months = ",".join(time.replace(" ", "").replace("m", "mo") for time in chosen.times)
        account.offer("`m` is read as minutes. If it means months", "time", months)
    for other in () if factor.origin.startswith("--") else others:
        if (
            other.trust > BARE
            and other.factor.is_label
            and other.factor is not factor
            and _agreement(chosen, other) < 1
        ):
            account.notes.warn(
                f"The times in {other.factor.origin} do not agree with those in {factor.origin}, "
                "which are used. Check for swapped samples."
            )


def _ask(
    samples: Sequence[DraftSample],
    times: Sequence[str],
    candidates: Sequence[Candidate],
    factors: Sequence[Factor],
    account: Account,
) -> None:
    blank = [sample.name for sample, time in zip(samples, times, strict=True) if not time]
    options = []
    for c in [*{tuple(c.values): c for c in reversed(candidates)}.values()][::-1][:4]:
        source = c.factor.origin if c.factor.is_label else f"`{c.factor.name}`"
        options.append(Option(f"if they are {c}, from {source}", *_flag_for(c, samples)))
    stages = [
        f.levels for f in factors if len(f.levels) >= FEWEST_TIMES and not is_numbering(f.values)
    ]
    stages = [levels for levels in stages if len(levels) <= len(times) / 2]
    words = blank if any(times) else min(stages, key=len, default=[])
    if len(set(words)) == len(words) > 0 and not re.search("[,=]", "".join(words)):
        example = ",".join(f"{word}={number}" for number, word in enumerate(words))
        example = re.sub(r"=\d+", "=0", example) if any(times) else example
    else:
        example = ",".join(
            time or str(n * FEWEST_TIMES // len(times)) for n, time in enumerate(times)
        )
    place = len(options) if candidates and candidates[0].trust else 0
    options.insert(place, Option("with your own times in place of these", "time", example))
    if any(times):
        options.append(Option("if they are no samples", "not_samples", ",".join(blank)))
    text = f"What are the times of {counted(len(blank), 'sample')} ({some(blank, 3)})?"
    account.ask(
        text + f" A course needs {FEWEST_TIMES} distinct times." * (not candidates), *options
    )


def _flag_for(candidate: Candidate, samples: Sequence[DraftSample]) -> tuple[str, str]:
    """The shortest way to say so: a column, a pattern, or else each sample's time."""
    if not candidate.factor.is_label:
        return "time", candidate.factor.name
    for text in patterns_for(candidate.factor.values[0]):
        parts = [NamePattern(text).parts_of(sample.names) for sample in samples]
        texts = [part["time"] if part else "" for part in parts]
        if (
            time_values(time_texts("time", texts, [Reading(t, "") for t in texts]))
            == candidate.values
        ):
            return "pattern", text
    return "time", ",".join(candidate.times).replace(" ", "")
