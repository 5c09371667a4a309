"""What a sample sheet's own names and columns say against it."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from coexscale.genes.course import Course
from coexscale.genes.doubts import Grouping
from coexscale.inputs.formats.quantities import is_no_sample
from coexscale.inputs.formats.vocabulary import meaning
from coexscale.inputs.messages import Notes, some
from coexscale.inputs.samples.labels import look_like_ids, read_labels
from coexscale.inputs.samples.measured import Measured
from coexscale.inputs.samples.words import split_words


def check_sheet(
    samples: Sequence[Measured], courses: Sequence[Course], used: Collection[str], notes: Notes
) -> None:
    """`used` has the sheet's further columns that the config names."""
    labels = [item.label for item in samples]
    strangers = list(filter(is_no_sample, labels))
    if 0 < len(strangers) < len(labels):
        notes.warn(f"{some(strangers)} may be no samples. If so, delete their rows of the sheet.")
    for course in courses:
        if not course.unit and look_like_ids(course.times.tolist()):
            times = some((f"{time:.10g}" for time in np.unique(course.times)), mark="")
            notes.warn(f"its times ({times}) look like ids or dates. Check them.", course.condition)
    unused = [
        name
        for name in sorted(samples[0].sample.others.keys() - set(used))
        if meaning(name) != "replicate"
        and _splits_replicates([item.sample.others[name] for item in samples], courses)
    ]
    if unused:
        notes.info(f"Replicates differ under {some(unused)} in the sheet, which is no covariate.")


def possible_groupings(samples: Sequence[Measured]) -> Iterator[Grouping]:
    """The sheet's further columns, the files and the words of the headings."""
    for name in sorted(samples[0].sample.others):
        yield Grouping("column", name, [item.sample.others[name] for item in samples])
    yield Grouping("tables", "", [item.table.name for item in samples])
    for values in split_words(read_labels([item.label for item in samples])).values():
        yield Grouping("headings", "", values)


def _splits_replicates(texts: Sequence[str], courses: Sequence[Course]) -> bool:
    return any(
        len({(time, texts[k]) for time, k in zip(course.times, course.columns, strict=True)})
        > len(set(course.times))
        for course in courses
    )
