"""Technical replicates: columns of the tables that are one library."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from coexscale.errors import InputError
from coexscale.inputs.messages import some
from coexscale.inputs.samples.measured import Measured
from coexscale.settings import Settings

_TECHNICAL_MARK = re.compile(
    r"[\s_.-]*(?<![^\W_])(L00\d|(lane|tr|tech(nical)?[\s_.-]?(rep(licate)?)?)[\s_.-]?\d+)(?![^\W_])",
    re.IGNORECASE,
)


def technical_mark(label: str) -> str:
    """Return the label's mark of a technical replicate, such as `L001` or `tr2`, or ""."""
    return match[1] if (match := _TECHNICAL_MARK.search(label)) else ""


def without_technical_mark(label: str) -> str:
    return _TECHNICAL_MARK.sub("", label)


def find_libraries(columns: Sequence[Measured], heading: str | None) -> list[list[int]]:
    """Return each library's columns. A name need only be unique within its condition and time."""
    libraries = defaultdict(list)
    for number, item in enumerate(columns):
        name = item.sample.library(heading) or number
        libraries[item.sample.condition, item.sample.time.value, name].append(number)
    return list(libraries.values())


def as_samples(
    columns: Sequence[Measured], libraries: Sequence[list[int]], settings: Settings, sheet: str
) -> list[Measured]:
    """Make one sample of each library, labelled with the library's name if that is unique."""
    heading, samples = settings["technical_replicates"], []
    uses = Counter(columns[library[0]].sample.library(heading) for library in libraries)
    for library in libraries:
        parts = [columns[number] for number in library]
        first, labels = parts[0], [part.label for part in parts]
        texts = {key: sorted({p.sample.others[key] for p in parts}) for key in first.sample.others}
        for key in ("covariates", "numeric_covariates"):
            if mixed := [name for name in settings[key] if len(texts[name]) > 1]:
                raise InputError(
                    f"{sheet}: {some(labels, 4)} are one library under `{heading}`, but differ "
                    f"under {some(mixed)}. Take that out of `{key}`, or correct the sheet."
                )
        name = first.sample.library(heading)
        label = name if len(parts) > 1 and uses[name] == 1 else " + ".join(labels)
        others = {key: " + ".join(values) for key, values in texts.items()}
        samples.append(replace(first, label=label, sample=replace(first.sample, others=others)))
    return samples
