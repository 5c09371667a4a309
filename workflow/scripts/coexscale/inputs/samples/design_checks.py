"""Warning of a sample sheet that the data, or its own names, contradict."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations, pairwise

import numpy as np

from coexscale.compiled.threads import single_blas_thread
from coexscale.genes.linear_model import Design
from coexscale.inputs.formats.quantities import is_no_sample
from coexscale.inputs.formats.vocabulary import meaning
from coexscale.inputs.messages import Notes, some
from coexscale.inputs.samples.course import Course
from coexscale.inputs.samples.labels import look_like_ids, read_labels
from coexscale.inputs.samples.measured import Measured
from coexscale.inputs.samples.scatter import FEWEST_GENES, Scatter, telling_genes
from coexscale.inputs.samples.sheet import FEWEST_TIMES
from coexscale.inputs.samples.words import split_words

_CLEAR_SPLIT = 8
_MOST_PAIRED = 12
_FEWEST_TO_MATCH = 30
_FIX = (
    "If they are treatments, give each its own `condition` in the sample sheet. If they are "
    "donors or batches, give them a column there and name it under `covariates`."
)


def check_design(
    logs: np.ndarray,
    has_levels: bool,
    design: Design,
    samples: Sequence[Measured],
    courses: Sequence[Course],
    covariates: Collection[str],
    notes: Notes,
) -> None:
    """`logs` is genes × `samples`."""
    labels = [item.label for item in samples]
    strangers = list(filter(is_no_sample, labels))
    if 0 < len(strangers) < len(labels):
        notes.warn(f"{some(strangers)} may be no samples. If so, delete their rows of the sheet.")
    for course in courses:
        if not course.unit and look_like_ids(course.times.tolist()):
            times = some((f"{time:.10g}" for time in np.unique(course.times)), mark="")
            notes.warn(f"its times ({times}) look like ids or dates. Check them.", course.condition)
    if unused := _unused_columns(design, samples, covariates):
        notes.info(f"Replicates differ under {some(unused)} in the sheet, which is no covariate.")
    values = telling_genes(logs, has_levels)
    if len(values) < FEWEST_GENES:
        return
    with single_blas_thread():
        scatter = Scatter(values, design)
        if finding := scatter.df > 1 and _hidden_groups(scatter, samples):
            notes.warn(f"{finding} {_FIX}")
        pairs = combinations(courses, 2) if len(courses) <= _MOST_PAIRED else pairwise(courses)
        alike = [f"`{a.condition}` and `{b.condition}`" for a, b in pairs if _alike(scatter, a, b)]
    if alike:
        notes.warn(
            f"These conditions differ no more than replicates do: {some(alike, 3, '')}. If they "
            "are replicates, give them one `condition` in the sample sheet."
        )


def _unused_columns(
    design: Design, samples: Sequence[Measured], covariates: Collection[str]
) -> list[str]:
    return [
        name
        for name in sorted(samples[0].sample.others.keys() - set(covariates))
        if meaning(name) != "replicate"
        and any(len({samples[i].sample.others[name] for i in own}) > 1 for own in design.members)
    ]


def _hidden_groups(scatter: Scatter, samples: Sequence[Measured]) -> str:
    named = {name: (scatter.explained_by(levels), levels) for name, levels in _groupings(samples)}
    clear = {name: found for name, (found, _) in named.items() if found.is_clear}
    if clear:
        name = max(clear, key=lambda name: round(clear[name].ratio, 6))
        return (
            f"Replicates fall into groups by {name} ({some(sorted(set(named[name][1])))}), which "
            f"explains {clear[name].share:.0%} of their scatter."
        )
    members = [own for own in scatter.design.members if len(own) > 1]
    splits = [(own, *_halves(scatter.residuals[:, own])) for own in members if len(own) > 3]
    split = [(own, side) for own, side, ratio in splits if ratio > _CLEAR_SPLIT]
    if len(split) < max(2, len(splits) / 2):
        side = _halves(scatter.residuals)[0]
        split = [(own, side[own]) for own in members if scatter.explained_by(side).is_clear]
    for own, side in split:
        if side.any() and not side.all():
            first, second = sorted(
                some((samples[i].label for i in own[mask]), 3) for mask in (side, ~side)
            )
            return (
                f"Replicates fall into two groups that the sheet does not name, such as {first} "
                f"against {second}."
            )
    return ""


def _groupings(samples: Sequence[Measured]) -> Iterator[tuple[str, list[str]]]:
    """The sheet's further columns, the files and the words of the headings."""
    others: list[Mapping[str, str]] = [item.sample.others for item in samples]
    for name in sorted(others[0]):
        yield f"the sheet's column `{name}`", [own[name] for own in others]
    yield "their tables", [item.table.name for item in samples]
    for values in split_words(read_labels([item.label for item in samples])).values():
        yield "a part of their headings", values


def _halves(residuals: np.ndarray) -> tuple[np.ndarray, float]:
    """The samples' sides on their main axis, and the F ratio between the sides."""
    side = np.linalg.eigh(residuals.T @ residuals)[1][:, -1] > 0
    if min(side.sum(), (~side).sum()) < 2:
        return side, 0
    within = sum(residuals[:, own].var(axis=1).sum() * own.sum() for own in (side, ~side))
    between = (residuals**2).sum() - within
    return side, between * (len(side) - 2) / max(within, 1e-12)


def _alike(scatter: Scatter, a: Course, b: Course) -> bool:
    """Whether the gaps between two conditions at their common times are mere noise."""
    pairs = [(a.columns[a.times == t], b.columns[b.times == t]) for t in np.unique(a.times)]
    pairs = [(i, j) for i, j in pairs if len(j) and not set(i) & set(j)]
    if len(pairs) < FEWEST_TIMES or len(scatter.values) < _FEWEST_TO_MATCH:
        return False
    first, second = (
        np.column_stack([scatter.values[:, own].mean(axis=1) for own in side])
        for side in zip(*pairs, strict=True)
    )
    gaps = (first - second) / np.sqrt([1 / len(i) + 1 / len(j) for i, j in pairs])
    squares = (gaps**2).mean(axis=1)
    if scatter.df < FEWEST_TIMES:
        # Noise does not carry over from one time to the next, and is small beside the response.
        carried = (gaps[:, 1:] * gaps[:, :-1]).mean()
        return abs(carried) < 0.1 * squares.mean() < 0.02 * first.var(axis=1).mean()
    noise = (scatter.residuals**2).sum(axis=1) / scatter.df
    # A lasting gap, or a few genes that clearly differ, are enough to tell two conditions apart.
    lasting = gaps.sum(axis=1) ** 2 / len(pairs)
    stands_out = np.maximum(2.5 * squares, lasting) > 25 * np.maximum(noise, noise.mean())
    is_noise = 0.8 < squares.mean() / max(noise.mean(), 1e-12) < 1.2
    return is_noise and lasting.mean() < 1.5 * noise.mean() and not stands_out.any()
