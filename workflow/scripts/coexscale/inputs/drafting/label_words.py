"""What is left of a label once the times are known, as factors."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from coexscale.inputs.drafting.factors import Factor
from coexscale.inputs.samples.labels import Reading
from coexscale.inputs.samples.words import REST, split_words


def with_distinct_names(factors: Sequence[Factor]) -> list[Factor]:
    """So that a flag can name each."""
    uses: Counter[str] = Counter()
    renamed = []
    for factor in factors:
        uses[factor.name] += 1
        count = uses[factor.name]
        renamed.append(replace(factor, name=f"{factor.name}_{count}") if count > 1 else factor)
    return renamed


def without_times(readings: Sequence[Reading], times: Sequence[str]) -> list[Reading]:
    """Take out the words that stand for a time, as `early` and `late` do."""
    readings = _untimed(readings)
    tokens = [re.split(r"[\s_.-]+", reading.rest) for reading in readings]
    at_time, with_token = defaultdict(set), defaultdict(set)
    for sample, (time, own) in enumerate(zip(times, tokens, strict=True)):
        at_time[time].add(sample)
        for token in own:
            with_token[token].add(sample)
    timed = [samples for time, samples in at_time.items() if time and len(samples) > 1]
    stages = {token for token, samples in with_token.items() if samples in timed}
    return [
        reading._replace(rest="_".join(t for t in own if t not in stages)) if stages else reading
        for reading, own in zip(readings, tokens, strict=True)
    ]


def _untimed(readings: Sequence[Reading]) -> list[Reading]:
    """Put back a number that turned out to be no time."""
    return [r._replace(rest=f"{r.rest}_{r.time.replace(' ', '')}".strip("_")) for r in readings]


def word_factors(label: Factor, readings: Sequence[Reading]) -> list[Factor]:
    own = label.name if label.name != "heading" else REST
    origin = label.origin if label.name in ("heading", "file") else str(label)
    return [
        Factor(own if name == REST else name, origin, values, is_word=True)
        for name, values in split_words(readings).items()
    ]
